// The properties of a conflict, each a link to its place in the source, its play, and the ways out.

import type { JSX } from "preact";
import type { View } from "../src/panel/messages";
import { Prose } from "./prose";
import { send } from "./send";

export function Conflict({ view: { conflict, cause, play, waysOut, stale } }: { view: View }): JSX.Element {
  return (
    <section class="conflict" aria-label="Conflict">
      <ul class="properties">
        {conflict.map(({ name, source, instances, file, line }, entry) => (
          <li key={entry}>
            <button type="button" title="Show in the source" onClick={() => send({ kind: "reveal", entry })}>
              {name && <span class="name">{name}</span>}
              <span class="source">
                <code>{source}</code>
                {instances.length > 0 && <span class="instances"> for {instances.join(" and ")}</span>}
              </span>
              <span class="line">{file ? `${file}:${line}` : `line ${line}`}</span>
            </button>
          </li>
        ))}
      </ul>
      {cause && (
        <p class="cause">
          <Prose text={cause} />
        </p>
      )}
      {play && <WinningPlay play={play} />}
      {waysOut.length > 0 && <h2>Each of these makes it realisable</h2>}
      <ul class="ways-out">
        {waysOut.map((wayOut) => (
          <li key={wayOut.title}>
            <p>
              <Prose text={wayOut.title} />
              {wayOut.kind === "give_way" && <code class="rewritten">{wayOut.text}</code>}
              {wayOut.caveat && (
                <span class="caveat">
                  <Prose text={`But ${wayOut.caveat}.`} />
                </span>
              )}
            </p>
            <button type="button" disabled={stale} onClick={() => send({ kind: "takeWayOut", title: wayOut.title })}>
              Apply
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

function WinningPlay({
  play: { rows, demands, lost_at, loopStart },
}: {
  play: NonNullable<View["play"]>;
}): JSX.Element {
  const hasRegisters = rows.some((row) => row.registers !== "");
  return (
    <table class="winning-play" aria-label="The environment's winning play">
      <thead>
        <tr>
          <th>step</th>
          <th>inputs</th>
          <th>outputs</th>
          {hasRegisters && <th>registers</th>}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ first, last, time, inputs, outputs, registers, remarks }) => (
          <tr key={first}>
            <td>
              {lost_at === null && first >= loopStart && <span title="Repeats for ever">↻ </span>}
              {first === last ? first : `${first}–${last}`}
              {time && ` (${time})`}
            </td>
            <td>{inputs}</td>
            <td>{outputs}</td>
            {hasRegisters && <td>{registers}</td>}
            <td class="remarks">
              {[...remarks, ...(last === lost_at ? demands.map((demand) => demand.text) : [])].map((text) => (
                <p key={text}>
                  <Prose text={text} />
                </p>
              ))}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
