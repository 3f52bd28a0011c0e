// The upper part of the panel. It shows one page at a time, so that each has room, and is gone if there is none.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { readableEdges, type View } from "../src/panel/messages";
import { Conflict } from "./conflict";
import { Graph } from "./graph";
import { Neighbours } from "./neighbours";
import { send } from "./send";
import type { Trail } from "./trail";

const whole = "Drawing";

export function Pages({ view, trail }: { view: View; trail: Trail | undefined }): JSX.Element | null {
  const { conflict, report, graph, picture } = view;
  const [chosen, choose] = useState<string>();

  const pages = new Map<string, JSX.Element>();
  if (conflict.length > 0) pages.set("Conflict", <Conflict view={view} />);
  if (report) pages.set("Explanation", <pre class="report">{report}</pre>);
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

  const names = [...pages.keys()];
  // A model reads best as a drawing.
  const shown = chosen ?? (view.holds !== undefined && picture ? whole : names[0]);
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
