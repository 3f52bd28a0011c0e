// A run as a timing diagram. It is a table, so a screen reader reads its values.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Handle, NamedStep, ShownValue, Values, VariableReport } from "../src/protocol";

interface Column {
  state: number;
  values: Values;
}

interface Props {
  handle: Handle;
  steps: NamedStep[];
  /** The step that is not finished, with the values that are known so far. */
  next?: Column;
  /** The first step of the part that repeats for ever. */
  loopStart?: number;
}

function signalValue(column: Column | undefined, signal: string): ShownValue | undefined {
  return column && Object.hasOwn(column.values, signal) ? column.values[signal] : undefined;
}

/** When a step starts, in the unit of the tick. */
function timeOf(step: number, tick: string): string {
  return tick.replace(/[\d.]+/, (length) => String(Number((step * Number(length)).toPrecision(12))));
}

export function Waveform({ handle, steps, next, loopStart = Infinity }: Props): JSX.Element {
  const scroller = useRef<HTMLElement>(null);
  useLayoutEffect(() => scroller.current?.scrollTo({ left: scroller.current.scrollWidth }), [steps.length]);

  const columns: Column[] = [...steps];
  if (next) columns.push(next);
  const phase = (time: number): string => (time >= steps.length ? "next" : time >= loopStart ? "loop" : "past");

  const row = ({ name: signal, role }: VariableReport) => (
    <tr key={signal} class={role}>
      <th scope="row" title={role}>
        {signal}
      </th>
      {columns.map((column, time) => {
        const value = signalValue(column, signal);
        const before = signalValue(columns[time - 1], signal);
        const level = value === undefined ? "open" : typeof value !== "boolean" ? "word" : value ? "high" : "low";
        const edge = value !== undefined && before !== undefined && before !== value ? "edge" : "";
        const text = typeof value === "boolean" ? Number(value) : (value ?? "?");
        return (
          <td key={time} class={phase(time)}>
            <span class={`wave ${level} ${edge}`}>{text}</span>
          </td>
        );
      })}
    </tr>
  );

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="waveform" ref={scroller} aria-label="Waveform" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th scope="row">step</th>
            {columns.map((_, time) => (
              <th key={time} scope="col" class={phase(time)}>
                {time === loopStart ? `↻ ${time}` : time}
                {handle.tick && ` (${timeOf(time, handle.tick)})`}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          <tr class="states">
            <th scope="row">state</th>
            {columns.map(({ state }, time) => (
              <td key={time} class={phase(time)}>
                <span>{state}</span>
              </td>
            ))}
          </tr>
          {handle.variables.map(row)}
        </tbody>
      </table>
    </section>
  );
}
