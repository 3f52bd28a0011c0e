// The properties of a conflict, each a link to its place in the source.

import type { JSX } from "preact";
import type { ConflictLink } from "../src/panel/messages";
import type { WayOut } from "../src/protocol";
import { Prose } from "./prose";
import { send } from "./send";

function describe(wayOut: WayOut): string {
  if (wayOut.kind === "mealy") return "as a Mealy machine";
  return `if you assume \`${wayOut.text}\`${wayOut.section === "ASSUME" ? "" : ` in \`${wayOut.section}\``}`;
}

export function Conflict({ entries, waysOut }: { entries: ConflictLink[]; waysOut: WayOut[] }): JSX.Element {
  return (
    <section class="conflict" aria-label="Conflict">
      <h2>{entries.length === 1 ? "No machine can guarantee this" : "No machine can guarantee these together"}</h2>
      <ul>
        {entries.map(({ name, text, line }, entry) => (
          <li key={entry}>
            <button type="button" title="Show in the source" onClick={() => send({ kind: "reveal", entry })}>
              <span class="name">{name}</span>
              <code>{text}</code>
              <span class="line">line {line}</span>
            </button>
          </li>
        ))}
      </ul>
      {waysOut.length > 0 && (
        <p class="ways-out">
          <Prose text={`It is realisable ${waysOut.map(describe).join(", or ")}. See the quick fixes.`} />
        </p>
      )}
    </section>
  );
}
