// The present state with the arrows that leave it, a row each, so that no label covers another.

import type { JSX } from "preact";
import type { StateGraph } from "../src/panel/messages";
import type { Trail } from "./trail";

export function Neighbours({ graph, trail }: { graph: StateGraph; trail: Trail | undefined }): JSX.Element {
  const present = String(trail?.current ?? trail?.states[0] ?? 0);
  const before = trail?.current !== undefined && trail.states.length > 1 ? trail.states[0] : undefined;
  const label = (state: string): string => graph.labels[state] ?? state;
  const leaving = graph.edges.filter(({ from }) => from === present);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="neighbours" aria-label="The present state and its neighbours" tabIndex={0}>
      <div class="present">
        {before !== undefined && <span class="came-from">from {before} ↓</span>}
        <span class="state current">{label(present)}</span>
      </div>
      <ul>
        {leaving.map(({ to, label: guard }, index) => (
          <li key={index}>
            <span class="arrow">{guard.replace(/([,|])\n/g, "$1 ")}</span>
            <span class={to === present ? "state current" : "state"}>{label(to)}</span>
          </li>
        ))}
      </ul>
      {graph.legend && <p class="legend">{graph.legend}</p>}
    </section>
  );
}
