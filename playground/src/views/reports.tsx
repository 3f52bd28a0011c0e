// The results that are no part of the extension's panel: scenarios, the LTL, a simulation, and an imported file.

import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Range, ScenarioResult, SimulationAnswer, TestAnswer } from "../../../vscode-extension/src/protocol";
import { Prose } from "../../../vscode-extension/webview/prose";
import { specification } from "../editor/language";
import { spanOf } from "../editor/positions";
import type { Playground } from "../playground";
import type { Results } from "../state";
import { Icon } from "./icons";

interface ReportProps {
  page: Playground;
  heading: string;
  /** A class of the panel's badge. */
  colour?: string;
  summary: string;
  /** What it was computed for, and how to compute it again. */
  origin?: { meaning: string; again(): Promise<void> };
  buttons?: ComponentChildren;
  children: ComponentChildren;
}

/** A frame like that of the panel. */
function Report({ page, heading, colour = "", summary, origin, buttons, children }: ReportProps): JSX.Element {
  const isStale = origin && origin.meaning !== page.store.state.status?.meaning;
  return (
    <div class={isStale ? "panel stale" : "panel"}>
      <header>
        <h2 class={`badge ${colour}`}>{heading}</h2>
        <p class="summary">
          <Prose text={summary} />
        </p>
        {buttons}
      </header>
      {isStale && (
        <div class="banner">
          <span>Stale: the specification has changed since this was computed.</span>
          <button type="button" class="primary" onClick={() => page.attempt(origin.again)}>
            Run again
          </button>
        </div>
      )}
      {children}
    </div>
  );
}

function Listing({ text, label, range }: { text: string; label: string; range?: Range }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const extensions = [specification(label), EditorState.readOnly.of(true)];
    const view = new EditorView({ doc: text, extensions, parent: holder.current ?? undefined });
    if (range) {
      const { from, to } = spanOf(view.state.doc, range);
      const effects = EditorView.scrollIntoView(from, { y: "center" });
      view.dispatch({ selection: { anchor: from, head: to }, effects });
    }
    return () => view.destroy();
  }, [text, range]);
  return <div class="text" ref={holder} />;
}

const scenarioExample = `SCENARIO grants_soon {
  set request;
  within 3 expect grant;
}`;

const testLooks = {
  PASSED: { heading: "Passed", colour: "REALIZABLE" },
  FAILED: { heading: "Failed", colour: "UNREALIZABLE" },
  UNREALIZABLE: { heading: "Unrealisable", colour: "UNREALIZABLE" },
  UNKNOWN: { heading: "Unknown", colour: "" },
};

export function Scenarios({ page, answer }: { page: Playground; answer: TestAnswer }): JSX.Element {
  const { verdict, summary, meaning, scenarios, failures } = answer;
  const origin = { meaning, again: () => page.commands.test() };

  function row({ name, line, passed, steps, time, broken_assumptions }: ScenarioResult): JSX.Element {
    const failure = failures.find((each) => each.name === name);
    const start = { line: line - 1, character: 0 };
    const length = `${steps} ${steps === 1 ? "step" : "steps"}${time ? ` (${time})` : ""}`;
    return (
      <li key={name} class={passed ? "is-passed" : "is-error"}>
        <button
          type="button"
          title="Show in the source"
          onClick={() => page.editor.select(failure?.range ?? { start, end: start })}
        >
          <Icon name={passed ? "passed" : "error"} />
          <strong>{name}</strong>
          <span class="message">{passed ? `passed in ${length}` : `failed after ${length}`}</span>
          <span class="place">line {failure ? failure.range.start.line + 1 : line}</span>
        </button>
        {[failure?.text ?? [], broken_assumptions.map(({ message }) => message)].flat().map((text) => (
          <p key={text}>
            <Prose text={text} />
          </p>
        ))}
      </li>
    );
  }

  return (
    <Report page={page} {...testLooks[verdict]} summary={summary} origin={origin}>
      <ul class="scenarios">{scenarios.map(row)}</ul>
    </Report>
  );
}

export function NoScenarios({ page }: { page: Playground }): JSX.Element {
  return (
    <Report page={page} heading="Scenarios" summary="This file has none yet">
      <div class="advice">
        <p>A scenario sets inputs, and says what you expect of the machine. Write one into a .ctls file:</p>
        <pre>{scenarioExample}</pre>
        <p>Or synthesise, step the machine by hand, and save that run as a scenario.</p>
      </div>
    </Report>
  );
}

/** It follows the edits while it is in sight. */
export function Ltl({ page, ltl }: { page: Playground; ltl: NonNullable<Results["ltl"]> }): JSX.Element {
  const { store, commands, host } = page;
  const { status, tab, task } = store.state;
  const { text, meaning, notation } = ltl;
  const isIdle = tab === "ltl" && !task;
  const made = useRef({ meaning, k: status?.k });
  useEffect(() => {
    if (!isIdle || !status?.meaning || (made.current.meaning === status.meaning && made.current.k === status.k)) return;
    made.current = { meaning: status.meaning, k: status.k };
    // After a failure it stays stale, and running it again says why.
    page.connection.execute("translate", { uri: page.uri(), quiet: true, to: notation }).then(
      (answer) => store.state.results.ltl?.notation === notation && store.setResult("ltl", { ...answer, notation }),
      () => undefined,
    );
  }, [isIdle, status?.meaning, status?.k]);

  const other = notation === "tlsf" ? "ltl" : "tlsf";
  const buttons = (
    <>
      <button type="button" onClick={() => page.attempt(() => commands.translate(other))}>
        {other === "ltl" ? "As one formula" : "As TLSF"}
      </button>
      <button type="button" onClick={() => host.save({ text, extension: notation }, "_ltl")}>
        Download
      </button>
    </>
  );
  const origin = { meaning, again: () => commands.translate(notation) };
  return (
    <Report page={page} heading="LTL" summary="For any solver" origin={origin} buttons={buttons}>
      <Listing text={text} label="The LTL translation" />
    </Report>
  );
}

export function Simulation({ page, answer }: { page: Playground; answer: SimulationAnswer }): JSX.Element {
  const { text, meaning, seed } = answer;
  const origin = { meaning, again: () => page.commands.simulate(seed) };
  const buttons = (
    <button type="button" onClick={() => page.attempt(() => page.commands.simulate(seed + 1))}>
      Another run
    </button>
  );
  return (
    <Report page={page} heading="Simulation" summary="With random inputs" origin={origin} buttons={buttons}>
      <pre class="report columns">{text}</pre>
    </Report>
  );
}

export function Imported({ page, source }: { page: Playground; source: NonNullable<Results["source"]> }): JSX.Element {
  return (
    <Report page={page} heading="Import" summary={`${source.name}, to read only`}>
      <Listing text={source.text} label={source.name} range={source.range} />
    </Report>
  );
}
