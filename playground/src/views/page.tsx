// The whole page: the files' bar, the solver's bar, and the editor beside the results.

import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { type Operation, operations } from "../operations";
import type { Playground } from "../playground";
import { hasResults } from "../state";
import { Button, Menu } from "./controls";
import { Divider } from "./divider";
import { NoticeBox } from "./notice";
import { ResultsPane } from "./results";
import { SourcePane } from "./source";
import { StatusLine } from "./status";
import { useDroppedFiles, useShortcuts } from "./window-events";

const files: Operation[] = [operations.new, operations.open, operations.drafts, operations.save];
const extras: Operation[] = [operations.theme, operations.settings, operations.help];
const reports: Operation[] = [operations.scenarios, operations.ltl];
const { minimal, simulate, draw, sat, valid, monitor, log } = operations;
const rare: Operation[] = [minimal, simulate, draw, sat, valid, monitor, log];

function FileBar({ page }: { page: Playground }): JSX.Element {
  return (
    <header class="file-bar">
      <h1>
        <img src="icon.svg" alt="" width="26" height="26" />
        ctlstar <span class="wide">playground</span>
      </h1>
      <Button page={page} operation={operations.examples} look="quiet" />
      {files.map((operation) => (
        <Button key={operation.label} page={page} operation={operation} look="quiet wide" />
      ))}
      <Button page={page} operation={operations.share} look="quiet" />
      <span class="gap wide" />
      {extras.map((operation) => (
        <Button key={operation.label} page={page} operation={operation} look="quiet bare wide" />
      ))}
      <Menu page={page} label="Menu" icon="menu" look="quiet bare narrow to-left" items={[...files, ...extras]} />
      <input
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          const picked = [...(currentTarget.files ?? [])];
          // So that picking the same file again is a change too.
          currentTarget.value = "";
          page.attempt(() => page.desk.openFiles(picked));
        }}
      />
    </header>
  );
}

function SolverBar({ page }: { page: Playground }): JSX.Element {
  const { task } = page.store.state;
  return (
    <section class={`solver-bar ${task ? "busy" : ""}`} aria-label="Solver">
      <div class="commands">
        <Button page={page} operation={operations.check} />
        <Button page={page} operation={operations.synthesise} look="primary" />
        <Button page={page} operation={operations.explain} />
        {reports.map((operation) => (
          <Button key={operation.label} page={page} operation={operation} look="wide" />
        ))}
        <Menu page={page} label="More" look="wide" items={rare} />
        <Menu page={page} label="More" look="narrow to-left" items={[...reports, ...rare]} />
        <Button page={page} operation={operations.stop} look={task ? "danger" : ""} isOff={!task} />
      </div>
      <StatusLine page={page} />
    </section>
  );
}

function PaneSwitch({ page: { store } }: { page: Playground }): JSX.Element {
  const { pane } = store.state;
  return (
    <nav class="pane-switch narrow" aria-label="Which pane to show">
      <button type="button" aria-pressed={pane === "editor"} onClick={() => store.set({ pane: "editor" })}>
        Specification
      </button>
      <button type="button" aria-pressed={pane === "results"} onClick={() => store.set({ pane: "results" })}>
        {hasResults(store.state) ? "Results" : "About"}
      </button>
    </nav>
  );
}

export function Page({ page }: { page: Playground }): JSX.Element {
  const { store } = page;
  const [, redraw] = useState(store.state);
  useLayoutEffect(() => store.subscribe(() => redraw(store.state)), []);
  useShortcuts(page);
  const isDragging = useDroppedFiles(page);
  const [chosenShare, setShare] = useState<number>();
  // The welcome needs less room than a result, which leaves the examples' lines unbroken.
  const share = chosenShare ?? (hasResults(store.state) ? 50 : 63);
  return (
    <div id="page" class="page">
      <FileBar page={page} />
      <SolverBar page={page} />
      <PaneSwitch page={page} />
      <main class={`shows-${store.state.pane}`} style={{ "--share": `${share}%` }}>
        <SourcePane page={page} />
        <Divider share={share} onMove={setShare} />
        <ResultsPane page={page} />
      </main>
      <NoticeBox store={store} />
      {store.state.dialog}
      {isDragging && <p class="drop-zone">Drop a specification to open it, or a log to check it</p>}
    </div>
  );
}
