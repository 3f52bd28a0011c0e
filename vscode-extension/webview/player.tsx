// The controls that step a machine, or play the system against the environment. They show the step that is to come.

import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { View } from "../src/panel/messages";
import type { Handle, PlayAnswer, ShownValue, VariableReport } from "../src/protocol";
import { Control, lowest, successor } from "./control";
import { Lamp } from "./lamp";
import { Prose } from "./prose";
import { send } from "./send";
import type { Settings } from "./settings";
import { Signals } from "./signals";
import { Toolbar } from "./toolbar";
import { presentValues, valueIn } from "./values";

interface Props {
  view: View;
  handle: Handle;
  position: PlayAnswer;
  settings: Settings;
}

export function Player({ view, handle, position, settings }: Props): JSX.Element {
  const { prompt, notes, preview } = position;
  const variables = prompt && "variables" in prompt ? prompt.variables : undefined;
  const options = prompt && "options" in prompt ? prompt.options : undefined;
  const present = presentValues(position, settings);

  const value = (variable: VariableReport): ShownValue => valueIn(present, variable.name) ?? lowest(variable);
  const set = [...settings.values].filter(([name]) => variables?.some((variable) => variable.name === name));
  const step = (length?: string): void => send({ kind: "move", move: { set: Object.fromEntries(set), length } });
  const pick = (option: number): void => send({ kind: "move", move: { option } });

  // Not `useEffect`, which waits for a frame: a quick second key would see the old settings.
  useLayoutEffect(() => {
    function shortcut(event: KeyboardEvent): void {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      // In the playground, the panel shares its document with the editor.
      if (!(event.target instanceof Element && event.target.closest(".panel-frame"))) return;
      if (event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement) {
        if (event.key === "Enter" && event.target.type === "number") step();
        return;
      }
      const index = /^[1-9]$/.test(event.key) ? Number(event.key) - 1 : -1;
      const variable = variables?.[index];
      if (variable) settings.set(variable.name, successor(variable, value(variable)));
      else if (options?.[index] !== undefined) pick(index);
      else if (event.key === "s" && variables) step();
      else if (event.key === "u") send({ kind: "undo" });
      else if (event.key === "r") settings.reset();
      else if (event.key === "f") settings.release();
    }
    document.addEventListener("keydown", shortcut);
    return () => document.removeEventListener("keydown", shortcut);
  });

  const when = `Step ${position.steps_taken}${position.time ? ` (${position.time})` : ""}`;
  const heading = (
    <>
      <span>
        {prompt && <strong>{when}</strong>} <Prose text={prompt?.question ?? "The play is over."} />
      </span>
      {set.length > 0 && handle.subject === "machine" && (
        <button
          type="button"
          class="link"
          title="What you have set is underlined, and holds. Let it follow the assumptions again (F)"
          onClick={settings.release}
        >
          Free
        </button>
      )}
    </>
  );
  const control = (variable: VariableReport, label: string): JSX.Element => {
    const place = (variables?.indexOf(variable) ?? 0) + 1;
    return (
      <Control
        key={variable.name}
        variable={variable}
        label={label}
        value={value(variable)}
        isSet={settings.values.has(variable.name)}
        shortcut={place <= 9 ? place : undefined}
        onChange={(changed) => settings.set(variable.name, changed)}
      />
    );
  };

  const ownRole = handle.subject === "machine" ? "input" : "output";
  const lastValue = (variable: VariableReport, label: string): JSX.Element => (
    <Lamp
      key={variable.name}
      variable={variable}
      label={label}
      value={valueIn(position.steps.at(-1)?.values ?? {}, variable.name)}
      isChosen={false}
    />
  );

  return (
    <>
      <div class="prompt" aria-live="polite">
        {[...notes, ...(preview?.notes ?? [])].map((note) => (
          <p class="note" key={note}>
            <Prose text={note} />
          </p>
        ))}
        {preview?.why && (
          <p class="why">
            <Prose text={preview.why} />
          </p>
        )}
      </div>
      <div class="sides">
        {variables ? (
          <Signals heading={heading} role={variables[0]?.role ?? "input"} variables={variables} cell={control} />
        ) : options ? (
          <section class="signals">
            <h2 aria-live="polite">{heading}</h2>
            <div class="cells options">
              {options.map((option, index) => (
                <button type="button" key={index} class="option" onClick={() => pick(index)}>
                  <Prose text={option} />
                </button>
              ))}
            </div>
          </section>
        ) : (
          <Signals
            heading={heading}
            role={ownRole}
            variables={handle.variables.filter(({ role }) => role === ownRole)}
            cell={lastValue}
          />
        )}
        <OtherSide view={view} handle={handle} position={position} />
      </div>
      <Toolbar view={view} settings={settings} step={variables && step} />
    </>
  );
}

/** The machine's answer to the inputs; or the environment's move, which it may not show before the step is over. */
function OtherSide({ view, handle, position }: Omit<Props, "settings">): JSX.Element {
  const isMachine = handle.subject === "machine";
  const role = isMachine ? "output" : "input";
  const variables = handle.variables.filter((variable) => variable.role === role);
  const now = isMachine ? (position.preview?.values ?? {}) : position.shown_values;
  const isKnown = position.prompt !== null && variables.every(({ name }) => valueIn(now, name) !== undefined);
  const last = position.steps.at(-1);
  const values = isKnown ? now : (last?.values ?? {});
  const side = isMachine ? "Outputs" : "The environment's inputs";
  const lamp = (variable: VariableReport, label: string): JSX.Element => {
    const isChosen = view.why === variable.name;
    return (
      <Lamp
        key={variable.name}
        variable={variable}
        label={label}
        value={valueIn(values, variable.name)}
        isChosen={isChosen}
        onChoose={
          isMachine && isKnown ? () => send({ kind: "why", output: isChosen ? null : variable.name }) : undefined
        }
      />
    );
  };
  const heading = isKnown ? side : last ? `${side} in step ${last.last}` : `${side}, after your move`;
  return <Signals heading={heading} role={role} variables={variables} cell={lamp} />;
}
