// The controls that step a machine, or play the system against the environment.

import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Handle, View as PlayPosition, ShownValue, VariableReport } from "../src/protocol";
import { Control, lowest, successor } from "./control";
import { Prose } from "./prose";
import { send } from "./send";
import { Waveform } from "./waveform";

interface Props {
  handle: Handle;
  position: PlayPosition;
  canUndo: boolean;
}

export function Player({ handle, position, canUndo }: Props): JSX.Element {
  const { prompt, notes, steps, state, shown_values } = position;
  // A control keeps its setting from step to step, so that Step alone repeats a move.
  const [settings, setSettings] = useState<ReadonlyMap<string, ShownValue>>(new Map());
  const variables = prompt && "variables" in prompt ? prompt.variables : undefined;
  const options = prompt && "options" in prompt ? prompt.options : undefined;

  const setting = (variable: VariableReport): ShownValue => settings.get(variable.name) ?? lowest(variable);
  const set = ({ name }: VariableReport, value: ShownValue): void =>
    setSettings((old) => new Map(old).set(name, value));
  const chosen = Object.fromEntries((variables ?? []).map((variable) => [variable.name, setting(variable)]));
  const step = (): void => variables && send({ kind: "move", move: { values: chosen } });
  const pick = (option: number): void => send({ kind: "move", move: { option } });

  // Not `useEffect`, which waits for a frame: a quick second key would see the old settings.
  useLayoutEffect(() => {
    function shortcut(event: KeyboardEvent): void {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement) {
        if (event.key === "Enter" && event.target instanceof HTMLInputElement) step();
        return;
      }
      const index = /^[1-9]$/.test(event.key) ? Number(event.key) - 1 : -1;
      const variable = variables?.[index];
      if (variable) set(variable, successor(variable, setting(variable)));
      else if (options?.[index] !== undefined) pick(index);
      else if (event.key === "s") step();
      else if (event.key === "u") send({ kind: "undo" });
      else if (event.key === "r") send({ kind: "reset" });
    }
    document.addEventListener("keydown", shortcut);
    return () => document.removeEventListener("keydown", shortcut);
  });

  return (
    <>
      <div class="prompt" aria-live="polite">
        {notes.map((note) => (
          <p class="note" key={note}>
            <Prose text={note} />
          </p>
        ))}
      </div>
      <div class="controls">
        <p aria-live="polite">
          <Prose text={prompt?.question ?? "The play is over."} />
        </p>
        <div class="actions">
          {variables && (
            <button type="button" class="primary" title="Take one step (S)" onClick={step}>
              Step
            </button>
          )}
          <button
            type="button"
            title="Take back a move (U)"
            aria-disabled={!canUndo}
            onClick={() => send({ kind: "undo" })}
          >
            Undo
          </button>
          <button
            type="button"
            title="Start again (R)"
            aria-disabled={!canUndo}
            onClick={() => send({ kind: "reset" })}
          >
            Reset
          </button>
          <button
            type="button"
            title="Save the run for a waveform viewer"
            disabled={steps.length === 0}
            onClick={() => send({ kind: "saveRun" })}
          >
            Save VCD…
          </button>
        </div>
        <div class="choices">
          {variables?.map((variable, index) => (
            <Control
              key={variable.name}
              variable={variable}
              value={setting(variable)}
              shortcut={index < 9 ? index + 1 : undefined}
              onChange={(value) => set(variable, value)}
            />
          ))}
          {options?.map((option, index) => (
            <button type="button" key={index} class="option" onClick={() => pick(index)}>
              <Prose text={option} />
            </button>
          ))}
        </div>
      </div>
      <Waveform
        handle={handle}
        steps={steps}
        next={prompt ? { state, values: { ...shown_values, ...chosen } } : undefined}
      />
    </>
  );
}
