// The path that witnesses an `E`, or a play of a coalition.

import type { JSX } from "preact";
import type { Handle, WitnessReport } from "../src/protocol";
import { Prose } from "./prose";
import { type Column, Waveform } from "./waveform";

/** When a step starts, in the unit of the tick. */
function timeOf(step: number, tick: string | null): string | undefined {
  return tick?.replace(/[\d.]+/, (length) => String(Number((step * Number(length)).toPrecision(12))));
}

export function WitnessPath({ handle, witness }: { handle: Handle; witness: WitnessReport }): JSX.Element {
  const { steps, from, loopStart, strategy } = witness;
  const last = steps.length - 1;
  const columns = steps.map(({ state, values }, step): Column => {
    const phase = step >= loopStart ? "loop" : "past";
    return { first: step, last: step, time: timeOf(step, handle.tick), state, values, moved: {}, phase };
  });
  return (
    <>
      <div class="prompt" aria-live="polite">
        <p>
          {from === 0 ? "This path" : `From step ${from} on, this path`}{" "}
          {strategy ? "is one play of the strategy for" : "witnesses"} <code>{witness.text}</code>
          {strategy && <Prose text={`: ${strategy}`} />}.{" "}
          {loopStart === last ? `Step ${last} repeats` : `Steps ${loopStart} to ${last} repeat`} for ever.
        </p>
      </div>
      <Waveform handle={handle} columns={columns} />
    </>
  );
}
