// The path that witnesses an `E`, or a play of a coalition.

import type { JSX } from "preact";
import type { Handle, WitnessReport } from "../src/protocol";
import { Prose } from "./prose";
import { Waveform } from "./waveform";

export function WitnessPath({ handle, witness }: { handle: Handle; witness: WitnessReport }): JSX.Element {
  const { steps, from, loopStart, strategy } = witness;
  const last = steps.length - 1;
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
      <Waveform handle={handle} steps={steps} loopStart={loopStart} />
    </>
  );
}
