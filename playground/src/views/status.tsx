// The verdict, or the progress of a command.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type Standing, standingOf } from "../../../vscode-extension/src/standing";
import { Prose } from "../../../vscode-extension/webview/prose";
import { type Operation, operations } from "../operations";
import type { Playground } from "../playground";
import type { State } from "../state";
import { Icon, type IconName } from "./icons";

interface Look {
  tone: "good" | "bad" | "doubt" | "plain";
  icon: IconName;
  /** What a click does. */
  click?: Operation;
}

const looks: Record<Standing["kind"], Look> = {
  solving: { tone: "plain", icon: "spinner" },
  errors: { tone: "bad", icon: "error" },
  blank: { tone: "plain", icon: "info", click: operations.examples },
  unchecked: { tone: "plain", icon: "info", click: operations.check },
  doubtful: { tone: "doubt", icon: "warning", click: operations.explain },
  REALIZABLE: { tone: "good", icon: "passed", click: operations.synthesise },
  UNREALIZABLE: { tone: "bad", icon: "error", click: operations.explain },
  UNKNOWN: { tone: "doubt", icon: "question", click: operations.check },
};

function pageStanding({ server, status, task, wasStopped, settings }: State): Standing {
  if (server === "down") return { kind: "errors", text: "The solver is not running" };
  if (server === "starting" && !wasStopped) return { kind: "solving", text: "Loading the solver…" };
  if (task) return { kind: "solving", text: `${task.label}…` };
  // The page knows of its own commands before the server does, and of their end too.
  const standing = status && standingOf({ ...status, running: null });
  const isOpen = !standing || standing.kind === "unchecked";
  if (wasStopped && (isOpen || standing.kind === "UNKNOWN")) return { kind: "unchecked", text: "Stopped" };
  if (!standing || (isOpen && settings.liveCheck)) return { kind: "solving", text: "Checking…" };
  return standing;
}

function Elapsed({ since }: { since: number }): JSX.Element | null {
  const [now, setNow] = useState(since);
  useEffect(() => {
    const timer = setInterval(() => setNow(performance.now()), 250);
    return () => clearInterval(timer);
  }, []);
  const seconds = Math.floor((now - since) / 1000);
  return seconds > 0 ? <span class="figure">{seconds} s</span> : null;
}

/** What changes by the second stands outside the live region, so that a screen reader is not flooded. */
export function StatusLine({ page }: { page: Playground }): JSX.Element {
  const { state } = page.store;
  const { status, task } = state;
  const { kind, text, detail = "", proof } = pageStanding(state);
  const { tone, icon, click } = looks[kind];
  // The summary begins with the verdict.
  const rest = detail.startsWith(text) ? detail.slice(text.length).replace(/^[\s:.,]+/, "") : detail;
  return (
    <div class="status-line">
      {/* biome-ignore lint/a11y/useKeyWithClickEvents: a click does what one of the buttons beside it does */}
      <div
        class={`standing ${click ? "clickable" : ""}`}
        role="status"
        title={[detail, click?.hint].filter(Boolean).join("\n")}
        onClick={() => page.attempt(() => click?.run(page))}
      >
        <strong class={`verdict ${tone}`}>
          <Icon name={icon} />
          {text}
        </strong>{" "}
        <span class="detail">
          <Prose text={rest} />
        </span>
      </div>
      {task && <span class="detail">{status?.running?.message}</span>}
      {task && <Elapsed key={task.since} since={task.since} />}
      {proof && (
        <span class={rest ? "figure wide" : "figure"} title={proof}>
          <Icon name="check" />
          model checked
        </span>
      )}
      {!task && status?.hasGuarantees && status.ahtStates !== null && (
        <span class="figure wide" title="The states of the specification's alternating hesitant tree automaton">
          AHT {status.ahtStates}
        </span>
      )}
    </div>
  );
}
