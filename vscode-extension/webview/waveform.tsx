// A run as a timing diagram. It is a table, so a screen reader reads its values.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Handle, PlayAnswer, PlayedStep, VariableReport } from "../src/protocol";
import type { Settings } from "./settings";
import { presentValues, valueIn } from "./values";

/** One step, or several in which only timers move. */
export interface Column extends Pick<PlayedStep, "first" | "last" | "time" | "state" | "values" | "moved"> {
  /** It is over, or repeats for ever, or is still to come, or is the step of a log that fails. */
  phase: "past" | "loop" | "next" | "fails";
}

export function playedColumns(position: PlayAnswer, settings: Settings): Column[] {
  const { steps, steps_taken: first, time, state, prompt } = position;
  const past = steps.map((step): Column => ({ ...step, phase: "past" }));
  const values = presentValues(position, settings);
  return prompt ? [...past, { first, last: first, time, state, values, moved: {}, phase: "next" }] : past;
}

interface Props {
  handle: Pick<Handle, "variables" | "listed">;
  columns: Column[];
}

export function Waveform({ handle, columns }: Props): JSX.Element {
  const scroller = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    scroller.current?.scrollTo({ left: scroller.current.scrollWidth });
    scroller.current?.querySelector(".fails")?.scrollIntoView({ inline: "center", block: "nearest" });
  }, [columns.at(-1)?.last]);

  const row = ({ name: signal, role }: VariableReport): JSX.Element => (
    <tr key={signal} class={role}>
      <th scope="row" title={role}>
        {signal}
      </th>
      {columns.map(({ first, phase, values, moved }, place) => {
        const value = valueIn(values, signal);
        const before = valueIn(columns[place - 1]?.values ?? {}, signal);
        const end = valueIn(moved, signal);
        const level = value === undefined ? "open" : typeof value !== "boolean" ? "word" : value ? "high" : "low";
        const edge = value !== undefined && before !== undefined && before !== value ? "edge" : "";
        const text = typeof value === "boolean" ? Number(value) : (value ?? "?");
        return (
          <td key={first} class={phase}>
            <span class={`wave ${level} ${edge}`}>{end === undefined ? text : `${text}…${end}`}</span>
          </td>
        );
      })}
    </tr>
  );
  const headRow = (name: string, text: (column: Column, place: number) => string | undefined): JSX.Element => (
    <tr>
      <th scope="row">{name}</th>
      {columns.map((column, place) => (
        <th key={column.first} scope="col" class={column.phase}>
          {text(column, place)}
        </th>
      ))}
    </tr>
  );
  const loopStart = columns.findIndex(({ phase }) => phase === "loop");

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="waveform" ref={scroller} aria-label="Waveform" tabIndex={0}>
      <table>
        <thead>
          {headRow("step", ({ first, last }, place) =>
            first === last ? `${place === loopStart ? "↻ " : ""}${first}` : `${first}–${last}`,
          )}
          {columns[0]?.time && headRow("time", ({ time }) => time)}
        </thead>
        <tbody>
          {handle.listed && (
            <tr class="states">
              <th scope="row">state</th>
              {columns.map(({ first, state, phase }) => (
                <td key={first} class={phase}>
                  <span>{state}</span>
                </td>
              ))}
            </tr>
          )}
          {handle.variables.map(row)}
        </tbody>
      </table>
    </section>
  );
}
