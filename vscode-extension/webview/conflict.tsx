// The properties of a conflict, each a link to its place in the source, and the ways out.

import type { JSX } from "preact";
import type { View } from "../src/panel/messages";
import { Prose } from "./prose";
import { send } from "./send";

export function Conflict({ view: { conflict, cause, waysOut, stale } }: { view: View }): JSX.Element {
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
      {waysOut.length > 0 && <h2>Each of these makes it realisable</h2>}
      <ul class="ways-out">
        {waysOut.map(({ title, caveat }) => (
          <li key={title}>
            <p>
              <Prose text={title} />
              {caveat && (
                <span class="caveat">
                  <Prose text={`But ${caveat}.`} />
                </span>
              )}
            </p>
            <button type="button" disabled={stale} onClick={() => send({ kind: "takeWayOut", title })}>
              Apply
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
