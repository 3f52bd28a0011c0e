// The buttons of a play.

import type { JSX } from "preact";
import type { View } from "../src/panel/messages";
import { send } from "./send";
import type { Settings } from "./settings";

interface Props {
  view: View;
  settings: Settings;
  /** Takes one step, or repeats it for a length. It is missing if the prompt asks for no values. */
  step?(length?: string): void;
}

export function Toolbar({ view: { handle, canUndo, isRunning, takesScenarios }, settings, step }: Props): JSX.Element {
  const isSet = settings.values.size > 0;
  const example = handle?.tick ? "for 30s, or until …" : "for 20, or until …";
  return (
    <div class="actions">
      {step && (
        <>
          <button type="button" class="primary" title="Take one step (S)" onClick={() => step()}>
            Step
          </button>
          <span class="field">
            <input
              type="text"
              aria-label="How long to run"
              placeholder={example}
              value={settings.length}
              onInput={({ currentTarget }) => settings.setLength(currentTarget.value)}
              onKeyDown={({ key }) => key === "Enter" && step(settings.length)}
            />
            <button type="button" title="Take many steps" disabled={isRunning} onClick={() => step(settings.length)}>
              Run
            </button>
          </span>
        </>
      )}
      <button
        type="button"
        title="Take back a move (U)"
        aria-disabled={!canUndo}
        onClick={() => send({ kind: "undo" })}
      >
        Undo
      </button>
      <button type="button" title="Start again (R)" aria-disabled={!canUndo && !isSet} onClick={settings.reset}>
        Reset
      </button>
      <span class="saving">
        <button
          type="button"
          title="Save the run for a waveform viewer"
          disabled={!canUndo}
          onClick={() => send({ kind: "saveRun" })}
        >
          Save VCD…
        </button>
        {takesScenarios && handle?.subject === "machine" && (
          <button
            type="button"
            title="Add the run to the file, as a test"
            disabled={!canUndo}
            onClick={() => send({ kind: "saveScenario" })}
          >
            Save scenario…
          </button>
        )}
      </span>
    </div>
  );
}
