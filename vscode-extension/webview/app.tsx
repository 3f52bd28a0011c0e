// The whole panel: a header, the findings and the drawing, and a run of the machine under them.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { View } from "../src/panel/messages";
import { verdictNames } from "../src/protocol";
import { hasPages, Pages } from "./pages";
import { Player } from "./player";
import { Prose } from "./prose";
import { useRoomForWaveform } from "./room";
import { send } from "./send";
import { useSettings } from "./settings";
import { playedTrail, witnessTrail } from "./trail";
import { playedColumns, Waveform } from "./waveform";
import { Wishes } from "./wishes";
import { WitnessPath } from "./witness";
import "./styles/base.css";
import "./styles/dock.css";
import "./styles/graph.css";
import "./styles/pages.css";
import "./styles/rules.css";
import "./styles/signals.css";
import "./styles/waveform.css";

export function App({ view }: { view: View }): JSX.Element {
  const { handle, position, witnesses } = view;
  // The chosen witness, or `undefined` while the user steps.
  const [chosen, choose] = useState<number>();
  const witness = chosen === undefined ? undefined : witnesses[chosen];
  const settings = useSettings(view);
  const waveform = handle && position && <Waveform handle={handle} columns={playedColumns(position, settings)} />;
  const panel = useRef<HTMLDivElement>(null);
  const isDocked = useRoomForWaveform(panel, view) || !hasPages(view);
  const error = view.error ?? position?.refusal;

  return (
    <div class={view.stale ? "panel stale" : "panel"} ref={panel}>
      <Header view={view} />
      {view.stale && (
        <div class="banner" role="status">
          <span>Stale: the specification has changed since this was computed.</span>
          <button type="button" class="primary" onClick={() => send({ kind: "refresh" })}>
            Run again
          </button>
        </div>
      )}
      {view.warning && (
        <p class="warning" role="status">
          <Prose text={view.warning} />
        </p>
      )}
      {error && (
        <div class="banner error" role="alert">
          <span>
            <Prose text={error} />
          </span>
        </div>
      )}
      {view.wishes.length > 0 && <Wishes wishes={view.wishes} />}
      <Pages
        view={view}
        trail={witness ? witnessTrail(witness) : position && playedTrail(position)}
        waveform={isDocked ? undefined : waveform}
      />
      {handle && position && (
        <section class="dock" aria-label="Run">
          {witnesses.length > 0 && (
            <nav class="tabs" aria-label="Which run to show">
              <button type="button" aria-pressed={!witness} onClick={() => choose(undefined)}>
                Step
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
          )}
          {witness ? (
            <WitnessPath handle={handle} witness={witness} />
          ) : (
            <>
              <Player view={view} handle={handle} position={position} settings={settings} />
              {isDocked && waveform}
            </>
          )}
        </section>
      )}
    </div>
  );
}

function Header({ view }: { view: View }): JSX.Element {
  const { verdict, holds, title, summary, handle, conflict, warning, picture } = view;
  // The summary begins with the verdict, which the badge says already.
  const heading = verdict ? verdictNames[verdict] : title;
  const detail = summary.startsWith(heading) ? summary.slice(heading.length).replace(/^[\s:.,]+(with )?/, "") : summary;
  const nothing = holds === undefined ? "No machine can guarantee" : "No structure satisfies";
  const together = `${nothing} ${conflict.length === 1 ? "this" : "these together"}`;
  const colour = holds === undefined ? (verdict ?? "") : holds ? "REALIZABLE" : "UNREALIZABLE";
  return (
    <header>
      <h1 class={`badge ${warning ? "doubtful" : colour}`}>{heading}</h1>
      <p class="summary">
        <Prose text={conflict.length > 0 ? together : detail} />
      </p>
      {(handle || picture) && (
        <button type="button" onClick={() => send({ kind: "export" })}>
          Export…
        </button>
      )}
    </header>
  );
}
