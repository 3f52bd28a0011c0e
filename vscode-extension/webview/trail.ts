// The part of a drawing to light up for a run.

import type { PlayPosition, Witness } from "../src/protocol";

export interface Trail {
  /** The states to light up, in the order of the run. Each is joined to the next by an edge. */
  states: number[];
  /** Where the run stands. A witness goes on for ever, so it has none. */
  current?: number;
}

export function playedTrail({ steps, state }: PlayPosition): Trail {
  return { states: [...steps.slice(-1).map((step) => step.state), state], current: state };
}

export function witnessTrail({ steps, from, loopStart }: Witness): Trail {
  return { states: [...steps.slice(from), ...steps.slice(loopStart, loopStart + 1)].map((step) => step.state) };
}
