// What sets one variable for the next step: a switch, a list of names, or a field for a number.

import type { JSX } from "preact";
import type { ShownValue, VariableReport } from "../src/protocol";

export function lowest(variable: VariableReport): ShownValue {
  if (variable.type === "boolean") return false;
  return variable.type === "range" ? variable.low : (variable.names[0] ?? "");
}

/** What follows `value` in its type. The lowest follows the highest. */
export function successor(variable: VariableReport, value: ShownValue): ShownValue {
  if (variable.type === "boolean") return !value;
  if (variable.type === "enum") return variable.names[variable.names.indexOf(String(value)) + 1] ?? lowest(variable);
  return Number(value) < variable.high ? Number(value) + 1 : variable.low;
}

interface Props {
  variable: VariableReport;
  /** What stands on it. */
  label: string;
  value: ShownValue;
  /** The user has set it, so it holds. */
  isSet: boolean;
  /** The key that changes it. */
  shortcut?: number;
  onChange(value: ShownValue): void;
}

export function Control({ variable, label, value, isSet, shortcut, onChange }: Props): JSX.Element {
  const title = `Change ${variable.name}${shortcut === undefined ? "" : ` (${shortcut})`}`;
  const text = <span class={isSet ? "set" : undefined}>{label}</span>;
  if (variable.type === "boolean") {
    return (
      <button
        type="button"
        class="switch"
        role="switch"
        aria-label={variable.name}
        aria-checked={value === true}
        title={title}
        onClick={() => onChange(!value)}
      >
        {text}
      </button>
    );
  }
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: either branch is a control
    <label class="field" title={title}>
      {text}
      {variable.type === "enum" ? (
        <select value={String(value)} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
          {variable.names.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      ) : (
        <input
          type="number"
          required
          min={variable.low}
          max={variable.high}
          style={{ width: `${Math.max(`${variable.low}`.length, `${variable.high}`.length) + 4}ch` }}
          value={String(value)}
          // What is no whole number goes to the server as it is, which says why it is refused.
          onInput={({ currentTarget: { value } }) => onChange(/^-?\d+$/.test(value) ? Number(value) : value)}
        />
      )}
    </label>
  );
}
