// The part of a drawing to light up for a run.

import type { PlayAnswer, WitnessReport } from "../src/protocol";

/** A node of the drawing. A strategy has one more than it has states. */
export type Node = number | "lost";

export interface Trail {
  /** The states to light up, in the order of the run. Each is joined to the next by an edge. */
  states: Node[];
  /** Where the run stands. A witness goes on for ever, so it has none. */
  current?: Node;
}

export function playedTrail({ steps, state, prompt }: PlayAnswer): Trail {
  const current = prompt ? state : "lost";
  return { states: [...steps.slice(-1).map((step) => step.state), current], current };
}

export function witnessTrail({ steps, from, loopStart }: WitnessReport): Trail {
  return { states: [...steps.slice(from), ...steps.slice(loopStart, loopStart + 1)].map((step) => step.state) };
}
