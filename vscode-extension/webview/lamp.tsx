// The value of a variable that the other side sets. A machine's output is a button, which asks why it has that value.

import type { JSX } from "preact";
import type { ShownValue, VariableReport } from "../src/protocol";

interface Props {
  variable: VariableReport;
  label: string;
  /** Missing while it is not known. */
  value?: ShownValue;
  isChosen: boolean;
  onChoose?(): void;
}

export function Lamp({ variable: { name, type }, label, value, isChosen, onChoose }: Props): JSX.Element {
  const word = value === undefined ? "?" : typeof value === "boolean" ? (value ? "on" : "off") : value;
  return (
    <button
      type="button"
      class={`lamp ${type} ${value === true ? "on" : ""}`}
      aria-label={`${name}: ${word}`}
      aria-pressed={onChoose && isChosen}
      disabled={!onChoose}
      title={onChoose ? `Why is ${name} ${word}?` : `${name} is ${word}`}
      onClick={onChoose}
    >
      {label}
      {type !== "boolean" && <span class="value">{word}</span>}
    </button>
  );
}
