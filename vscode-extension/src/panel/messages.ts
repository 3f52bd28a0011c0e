// What a panel and its webview say to each other.

import type {
  Handle,
  LogAnswer,
  PlayAnswer,
  PlayMove,
  PlayReport,
  RuleReport,
  Values,
  Verdict,
  WayOutReport,
  WishReport,
  WitnessReport,
} from "../protocol";

/** A graph with more arrows opens on the present state and its neighbours. */
export const readableEdges = 40;
/** The whole of a graph with more arrows gets a quicker layout, and labels only around the present state. */
export const crowdedEdges = 70;

export type Picture = { kind: "pending" } | { kind: "drawn"; svg: string } | { kind: "missing"; reason: string };

/** A machine or a strategy, by the names that its drawing gives the states. */
export interface StateGraph {
  labels: Record<string, string>;
  edges: { from: string; to: string; label: string }[];
  legend?: string;
}

/** A piece of source that is part of the conflict. */
export interface ConflictLink {
  name: string | null;
  source: string;
  /** The values of its loop variables for which it is, such as `i=1`. */
  instances: string[];
  /** The imported file that holds it. */
  file?: string;
  /** Counts from 1. */
  line: number;
}

/** All that the webview shows. */
export interface View {
  /** Differs from one result to the next. */
  serial: number;
  title: string;
  verdict?: Verdict;
  /** The answer to a question of satisfiability or validity. */
  holds?: boolean;
  summary: string;
  /** That the machine wins by breaking the assumptions, say. */
  warning?: string;
  stale: boolean;
  handle?: Handle;
  conflict: ConflictLink[];
  /** What the environment does to win. */
  cause?: string;
  /** Its winning play. */
  play?: Pick<PlayReport, "rows" | "demands" | "lost_at" | "loopStart">;
  waysOut: WayOutReport[];
  wishes: WishReport[];
  /** The explanation, as the command line prints it. */
  report?: string;
  /** There is none of a large machine, or of the AHT. */
  graph?: StateGraph;
  /** The whole graph. That of a tangle is made only when the user asks for it. */
  picture?: Picture;
  witnesses: WitnessReport[];
  position?: PlayAnswer;
  /** Those of the last preview. They stay while a field holds no value. */
  rules: RuleReport[];
  /** The variables that the user has set. */
  set: Values;
  /** The output whose value the user asks the reason for. */
  why: string | null;
  canUndo: boolean;
  /** A move of many steps is under way. */
  isRunning: boolean;
  /** A run can be added to the file as a scenario, which TLSF lacks. */
  takesScenarios: boolean;
  /** Why the last action failed. */
  error: string | null;
}

export type Action =
  | { kind: "ready" | "refresh" | "export" | "undo" | "reset" | "drawWhole" | "saveRun" | "saveScenario" }
  | { kind: "move"; move: PlayMove }
  | { kind: "set"; values: Values }
  | { kind: "why"; output: string | null }
  | { kind: "reveal"; entry: number }
  | { kind: "takeWayOut"; title: string };

/** A whole view, or the keys of it that have changed. */
export type Update = { replace: View } | { merge: Partial<View> };

/** All that the webview of a log shows. */
export interface LogView {
  answer: LogAnswer;
  stale: boolean;
}

export function updated(view: View | undefined, update: Update): View | undefined {
  return "replace" in update ? update.replace : view && { ...view, ...update.merge };
}
