// The whole panel: a header, the conflict, the drawing, and a run of the machine under it.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { View } from "../src/panel/messages";
import { verdictNames } from "../src/protocol";
import { Conflict } from "./conflict";
import { Graph } from "./graph";
import { Player } from "./player";
import { Prose } from "./prose";
import { send } from "./send";
import { playedTrail, witnessTrail } from "./trail";
import { WitnessPath } from "./witness";

export function App({ view }: { view: View }): JSX.Element {
  const { handle, picture, position, witnesses } = view;
  // The chosen witness, or `undefined` while the user steps.
  const [chosen, choose] = useState<number>();
  const witness = chosen === undefined ? undefined : witnesses[chosen];

  return (
    <main class={view.stale ? "stale" : undefined}>
      <Header view={view} />
      {view.stale && (
        <div class="banner" role="status">
          <span>Stale: the specification has changed since this was computed.</span>
          <button type="button" class="primary" onClick={() => send({ kind: "refresh" })}>
            Run again
          </button>
        </div>
      )}
      {view.error && (
        <div class="banner error" role="alert">
          {view.error}
        </div>
      )}
      {view.conflict.length > 0 && <Conflict entries={view.conflict} waysOut={view.waysOut ?? []} />}
      {view.report && (
        <details class="report" open={view.verdict !== "UNREALIZABLE" || !handle}>
          <summary>Explanation</summary>
          <pre>{view.report}</pre>
        </details>
      )}
      {picture.kind === "drawn" ? (
        <Graph svg={picture.svg} trail={witness ? witnessTrail(witness) : position && playedTrail(position)} />
      ) : (
        <p class="placeholder" role="status">
          {picture.kind === "pending" ? "Drawing…" : picture.reason}
          {picture.kind === "missing" && handle && " You can still step through it below."}
        </p>
      )}
      {handle && position && (
        <section class="dock" aria-label="Run">
          <nav class="tabs" aria-label="Which run to show">
            <button type="button" aria-pressed={!witness} onClick={() => choose(undefined)}>
              {handle.subject === "machine" ? "Step" : "Play against the environment"}
            </button>
            {witnesses.map(({ name, text }, index) => (
              <button
                type="button"
                key={index}
                title={`Show a path that witnesses ${text}`}
                aria-pressed={index === chosen}
                onClick={() => choose(index)}
              >
                {name ? `${name}: ` : ""}
                <code>{text}</code>
              </button>
            ))}
          </nav>
          {witness ? (
            <WitnessPath handle={handle} witness={witness} />
          ) : (
            <Player handle={handle} position={position} canUndo={view.canUndo} />
          )}
        </section>
      )}
    </main>
  );
}

function Header({ view: { verdict, title, summary, handle } }: { view: View }): JSX.Element {
  // The summary begins with the verdict, which the badge says already.
  const heading = verdict ? verdictNames[verdict] : title;
  const detail = summary.startsWith(heading) ? summary.slice(heading.length).replace(/^[\s:.,]+(with )?/, "") : summary;
  return (
    <header>
      <h1 class={`badge ${verdict ?? ""}`}>{heading}</h1>
      <p class="summary">
        <Prose text={detail} />
      </p>
      {(handle || !verdict) && (
        <button type="button" onClick={() => send({ kind: "export" })}>
          Export…
        </button>
      )}
    </header>
  );
}
