// Where a specification stands, as an editor's status line says it.

import { type Status, type Verdict, verdictNames } from "./protocol";

export interface Standing {
  kind: "solving" | "errors" | "blank" | "unchecked" | "doubtful" | Verdict;
  text: string;
  /** The progress, the warning or the summary. */
  detail?: string;
  /** What the model checker has accepted, in a sentence. */
  proof?: string;
}

export function standingOf(status: Status): Standing {
  const { running, errors, hasGuarantees, verdict, stale, summary, warning, certified } = status;
  if (running && !running.live) return { kind: "solving", text: "Solving", detail: running.message ?? undefined };
  if (errors > 0) return { kind: "errors", text: `${errors} ${errors === 1 ? "error" : "errors"}` };
  if (!hasGuarantees) return { kind: "blank", text: "No guarantees yet" };
  if (verdict === null || stale) return { kind: "unchecked", text: "Not checked" };
  if (warning) return { kind: "doubtful", text: "Realisable by breaking assumptions", detail: warning };
  const evidence = verdict === "REALIZABLE" ? "a machine" : "a counter-strategy";
  const proof = certified ? `The model checker has accepted ${evidence}.` : undefined;
  return { kind: verdict, text: verdictNames[verdict], detail: summary ?? undefined, proof };
}
