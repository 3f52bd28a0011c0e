// The variables of one side of a step, packed so that dozens fit: an array of Booleans is one row of numbered cells.

import type { JSX } from "preact";
import type { VariableReport } from "../src/protocol";

interface Cell {
  variable: VariableReport;
  /** What stands on it: its name, or its index in an array. */
  label: string;
}

/** The last index of a name: `drain[2].coil` is element 2 of `drain[].coil`. */
const lastIndex = /^(.*)\[(\d+)\]([^[]*)$/;

/** The variables that stand alone, and the arrays by their names. */
function arranged(variables: VariableReport[]): { single: Cell[]; arrays: Map<string, Cell[]> } {
  const single: Cell[] = [];
  const arrays = new Map<string, Cell[]>();
  for (const variable of variables) {
    const [, stem, index, member] = (variable.type === "boolean" && lastIndex.exec(variable.name)) || [];
    if (stem === undefined || index === undefined) {
      single.push({ variable, label: variable.name });
    } else {
      const name = member ? `${stem}[]${member}` : stem;
      arrays.set(name, [...(arrays.get(name) ?? []), { variable, label: index }]);
    }
  }
  return { single, arrays };
}

interface Props {
  heading: JSX.Element | string;
  role: VariableReport["role"];
  variables: VariableReport[];
  cell(variable: VariableReport, label: string): JSX.Element;
}

export function Signals({ heading, role, variables, cell }: Props): JSX.Element {
  const { single, arrays } = arranged(variables);
  const cells = (all: Cell[]): JSX.Element[] => all.map(({ variable, label }) => cell(variable, label));
  return (
    <section class={`signals ${role}`} aria-label={`${role}s`}>
      <h2 aria-live="polite">{heading}</h2>
      <div class="cells">
        {single.length > 0 && <div class="single">{cells(single)}</div>}
        {[...arrays].map(([name, elements]) => (
          <div class="array" key={name}>
            <span class="name">{name}</span>
            <div>{cells(elements)}</div>
          </div>
        ))}
      </div>
    </section>
  );
}
