// A run as a timing diagram. It is a table, so a screen reader reads its values.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Handle, Step, Valuation } from "../src/protocol";

interface Column {
  state: number;
  values: Valuation;
}

interface Props {
  handle: Handle;
  steps: Step[];
  /** The step that is not finished, with the values that are known so far. */
  next?: Column;
  /** The first step of the part that repeats for ever. */
  loopStart?: number;
}

function signalValue(column: Column | undefined, signal: string): boolean | undefined {
  return column && Object.hasOwn(column.values, signal) ? column.values[signal] : undefined;
}

export function Waveform({ handle, steps, next, loopStart = Infinity }: Props): JSX.Element {
  const scroller = useRef<HTMLElement>(null);
  useLayoutEffect(() => scroller.current?.scrollTo({ left: scroller.current.scrollWidth }), [steps.length]);

  const columns: Column[] = steps.map(({ state, inputs, outputs }) => ({ state, values: { ...inputs, ...outputs } }));
  if (next) columns.push(next);
  const phase = (time: number): string => (time >= steps.length ? "next" : time >= loopStart ? "loop" : "past");

  const row = (kind: "input" | "output") => (signal: string) => (
    <tr key={signal} class={kind}>
      <th scope="row" title={kind}>
        {signal}
      </th>
      {columns.map((column, time) => {
        const value = signalValue(column, signal);
        const before = signalValue(columns[time - 1], signal);
        const level = value === undefined ? "open" : value ? "high" : "low";
        const edge = value !== undefined && before === !value ? "edge" : "";
        return (
          <td key={time} class={phase(time)}>
            <span class={`wave ${level} ${edge}`}>{value === undefined ? "?" : Number(value)}</span>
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
          {handle.inputs.map(row("input"))}
          {handle.outputs.map(row("output"))}
        </tbody>
      </table>
    </section>
  );
}
