// Which wishes of `PREFER` the machine keeps, and what each dropped one conflicts with.

import type { JSX } from "preact";
import type { ItemReport, WishReport } from "../src/protocol";
import { Prose } from "./prose";

const mention = ({ name, text }: ItemReport): string => `\`${name ?? text}\``;

function fate({ kept, conflicts_with }: WishReport): [word: string, reason: string] {
  if (kept === null) return ["open", ": a limit was reached"];
  if (kept) return ["kept", ""];
  return ["dropped", conflicts_with.length > 0 ? `: it conflicts with ${conflicts_with.map(mention).join(", ")}` : ""];
}

export function Wishes({ wishes }: { wishes: WishReport[] }): JSX.Element {
  return (
    <ul class="wishes" aria-label="Wishes">
      {wishes.map((wish, index) => {
        const [word, reason] = fate(wish);
        return (
          <li key={index}>
            <span class={`fate ${word}`}>{word}</span> <Prose text={mention(wish) + reason} />
          </li>
        );
      })}
    </ul>
  );
}
