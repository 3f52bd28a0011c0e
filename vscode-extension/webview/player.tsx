// The controls that step a machine, or play the system against the environment.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Handle, PlayPosition } from "../src/protocol";
import { Prose } from "./prose";
import { send } from "./send";
import { Waveform } from "./waveform";

interface Props {
  handle: Handle;
  position: PlayPosition;
  canUndo: boolean;
}

export function Player({ handle, position, canUndo }: Props): JSX.Element {
  const { prompt, notes, steps, state, shown } = position;
  // A switch keeps its setting from step to step, so that Step alone repeats a move.
  const [on, setOn] = useState<ReadonlySet<string>>(new Set());
  const signals = prompt && "signals" in prompt ? prompt.signals : undefined;
  const options = prompt && "options" in prompt ? prompt.options : undefined;

  const toggle = (signal: string): void =>
    setOn((old) => new Set(old.has(signal) ? [...old].filter((other) => other !== signal) : [...old, signal]));
  const step = (): void => signals && send({ kind: "move", move: { on: signals.filter((signal) => on.has(signal)) } });
  const pick = (option: number): void => send({ kind: "move", move: { option } });

  useEffect(() => {
    function shortcut(event: KeyboardEvent): void {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const index = /^[1-9]$/.test(event.key) ? Number(event.key) - 1 : -1;
      const signal = signals?.[index];
      if (signal !== undefined) toggle(signal);
      else if (options?.[index] !== undefined) pick(index);
      else if (event.key === "s") step();
      else if (event.key === "u") send({ kind: "undo" });
      else if (event.key === "r") send({ kind: "reset" });
    }
    document.addEventListener("keydown", shortcut);
    return () => document.removeEventListener("keydown", shortcut);
  });

  const chosen = Object.fromEntries((signals ?? []).map((signal) => [signal, on.has(signal)]));
  return (
    <>
      <div class="prompt" aria-live="polite">
        {notes.map((note) => (
          <p class="note" key={note}>
            <Prose text={note} />
          </p>
        ))}
        <p>
          <Prose text={prompt?.question ?? "The play is over."} />
        </p>
      </div>
      <div class="controls">
        <div class="choices">
          {signals?.map((signal, index) => (
            <button
              type="button"
              key={signal}
              class="switch"
              role="switch"
              aria-checked={on.has(signal)}
              title={index < 9 ? `Switch ${signal} (${index + 1})` : undefined}
              onClick={() => toggle(signal)}
            >
              {signal}
            </button>
          ))}
          {options?.map((option, index) => (
            <button type="button" key={index} class="option" onClick={() => pick(index)}>
              <Prose text={option} />
            </button>
          ))}
        </div>
        <div class="actions">
          {signals && (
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
        </div>
      </div>
      <Waveform handle={handle} steps={steps} next={prompt ? { state, values: { ...shown, ...chosen } } : undefined} />
    </>
  );
}
