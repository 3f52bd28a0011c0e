// The pane beside the editor: a tab for each result, and a welcome until there is one.

import type { JSX } from "preact";
import { App } from "../../../vscode-extension/webview/app";
import { Log } from "../../../vscode-extension/webview/log";
import type { Playground } from "../playground";
import type { Results } from "../state";
import { movedBy } from "./controls";
import { Imported, Ltl, NoScenarios, Scenarios, Simulation } from "./reports";
import { Welcome } from "./welcome";

interface Tab {
  kind: keyof Results;
  title: string;
  /** For a screen reader, what the status does not say. */
  spoken?: string;
  body: JSX.Element;
}

function tabsOf(page: Playground): Tab[] {
  const { results, status } = page.store.state;
  const { panel, scenarios, ltl, simulation, log, source } = results;
  const tabs: (Tab | undefined)[] = [
    // The key makes a new result start with fresh controls.
    panel && { kind: "panel", title: panel.title, body: <App key={panel.serial} view={panel} /> },
    scenarios && {
      kind: "scenarios",
      title: "Scenarios",
      spoken: scenarios === "none" ? "There are none." : scenarios.summary,
      body: scenarios === "none" ? <NoScenarios page={page} /> : <Scenarios page={page} answer={scenarios} />,
    },
    ltl && { kind: "ltl", title: "LTL", body: <Ltl page={page} ltl={ltl} /> },
    simulation && { kind: "simulation", title: "Simulation", body: <Simulation page={page} answer={simulation} /> },
    log && { kind: "log", title: log.log, body: <Log answer={log} stale={log.meaning !== status?.meaning} /> },
    source && { kind: "source", title: source.name, body: <Imported page={page} source={source} /> },
  ];
  return tabs.filter((tab) => tab !== undefined);
}

export function ResultsPane({ page }: { page: Playground }): JSX.Element {
  const { store } = page;
  const tabs = tabsOf(page);
  const shown = tabs.find(({ kind }) => kind === store.state.tab) ?? tabs[0];

  function onKey(event: KeyboardEvent, index: number): void {
    const moved = tabs[movedBy(event.key, index, tabs.length) ?? -1];
    if (!moved) return;
    event.preventDefault();
    store.set({ tab: moved.kind });
    document.getElementById(`tab-${moved.kind}`)?.focus();
  }

  return (
    <section class="pane results-pane" aria-label="Results">
      {shown ? (
        <div class="pane-head" role="tablist" aria-label="Results" hidden={tabs.length === 1}>
          {tabs.map(({ kind, title }, index) => (
            <button
              type="button"
              role="tab"
              key={kind}
              id={`tab-${kind}`}
              aria-controls={`result-${kind}`}
              aria-selected={kind === shown.kind}
              tabIndex={kind === shown.kind ? 0 : -1}
              onClick={() => store.set({ tab: kind })}
              onKeyDown={(event) => onKey(event, index)}
            >
              {title}
            </button>
          ))}
        </div>
      ) : (
        <Welcome page={page} />
      )}
      <p class="unseen" aria-live="polite">
        {shown && `Results: ${shown.title}. ${shown.spoken ?? ""}`}
      </p>
      {/* A tab that is hidden keeps what the user has done in it. */}
      {tabs.map(({ kind, body }) => (
        <div
          key={kind}
          id={`result-${kind}`}
          class={kind === "panel" ? "result panel-frame" : "result"}
          role="tabpanel"
          aria-labelledby={`tab-${kind}`}
          tabIndex={-1}
          hidden={kind !== shown?.kind}
        >
          {body}
        </div>
      ))}
    </section>
  );
}
