// The upper part of the panel. It shows one page at a time, so that each has room, and is gone if there is none.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { readableEdges, type View } from "../src/panel/messages";
import type { Handle } from "../src/protocol";
import { Conflict } from "./conflict";
import { Graph } from "./graph";
import { Neighbours } from "./neighbours";
import { Rules } from "./rules";
import { send } from "./send";
import type { Trail } from "./trail";

const whole = "Drawing";
const readableStates = 12;

interface Props {
  view: View;
  trail: Trail | undefined;
  /** If it has no room under the controls. */
  waveform: JSX.Element | undefined;
}

/** A machine of a few states over Booleans reads best as a drawing, and any other as its rules. */
function readsAsRules({ variables, listed, states }: Handle): boolean {
  const hasValues = variables.some(({ type, role }) => type !== "boolean" || role === "register");
  return hasValues || !listed || (states ?? Infinity) > readableStates;
}

export function hasPages({ conflict, report, picture, handle }: View): boolean {
  return Boolean(conflict.length > 0 || report || picture || handle?.has_rules);
}

export function Pages({ view, trail, waveform }: Props): JSX.Element | null {
  const { conflict, report, graph, picture } = view;
  const [chosen, choose] = useState<string>();

  const pages = new Map<string, JSX.Element>();
  if (conflict.length > 0) pages.set("Conflict", <Conflict view={view} />);
  if (report) pages.set("Explanation", <pre class="report">{report}</pre>);
  const rules = view.handle?.has_rules && <Rules rules={view.rules} chosen={view.why} />;
  if (rules && view.handle && readsAsRules(view.handle)) pages.set("Rules", rules);
  const neighbours = graph && <Neighbours graph={graph} trail={trail} />;
  if (neighbours && graph.edges.length > readableEdges) pages.set("Present state", neighbours);
  if (picture?.kind === "drawn") {
    pages.set(whole, <Graph svg={picture.svg} trail={trail} />);
  } else if (picture) {
    pages.set(
      whole,
      <p class="placeholder" role="status">
        {picture.kind === "pending" ? "Drawing…" : picture.reason}
      </p>,
    );
  }
  if (neighbours) pages.set("Present state", neighbours);
  if (rules) pages.set("Rules", rules);
  if (waveform) pages.set("Waveform", waveform);

  const names = [...pages.keys()];
  // A model reads best as a drawing.
  const first = view.holds !== undefined && picture ? whole : names[0];
  const shown = chosen !== undefined && pages.has(chosen) ? chosen : first;
  if (shown === undefined) return null;

  function turnTo(name: string): void {
    if (name === whole) send({ kind: "drawWhole" });
    choose(name);
  }

  return (
    <section class="pages">
      {names.length > 1 && (
        <nav class="tabs" aria-label="Which page to show">
          {names.map((name) => (
            <button type="button" key={name} aria-pressed={name === shown} onClick={() => turnTo(name)}>
              {name}
            </button>
          ))}
        </nav>
      )}
      {pages.get(shown)}
    </section>
  );
}
