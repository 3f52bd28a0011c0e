// What a newcomer reads first.

import type { JSX } from "preact";
import type { Playground } from "../playground";
import { example } from "../work/work";
import { Card } from "./dialogs";
import { Icon } from "./icons";

const suggestions = [
  { name: "unrealizable.ctls", label: "A conflict", description: "Play against the environment, then take a way out." },
  { name: "junction.ctls", label: "Traffic lights", description: "Timers in seconds, and rules that you can read." },
  {
    name: "three_witnesses.ctls",
    label: "Possible paths",
    description: "What CTL* can say and LTL cannot, as a drawing.",
  },
  { name: "press.ctls", label: "A press", description: "An operator who can always force a halt." },
];

export function Welcome({ page }: { page: Playground }): JSX.Element {
  return (
    <div class="welcome">
      <div>
        <h2>From what must hold to a controller that is proved to do it</h2>
        <p class="lead">
          Write a specification in CTL* or LTL. The solver runs here in your browser, and your text is sent nowhere.
        </p>
        <ul class="steps">
          <li>
            <Icon name="check" />
            <p>
              <strong>Edit</strong> the text, and the verdict follows. Point at any part of a formula for its meaning,
              its LTL and its size.
            </p>
          </li>
          <li>
            <Icon name="play" />
            <p>
              <strong>Synthesise</strong> to get the machine. Step it by hand, and export it as C, Python, Rust, Verilog
              or Structured Text.
            </p>
          </li>
          <li>
            <Icon name="bulb" />
            <p>
              <strong>Explain</strong> when there is none: which properties conflict, how the environment wins, and what
              would mend it.
            </p>
          </li>
        </ul>
        <h3>Try next</h3>
        <ul class="cards shelf">
          {suggestions.map(({ name, ...card }) => (
            <li key={name}>
              <Card {...card} onPick={() => page.attempt(() => page.desk.open(example(name)))} />
            </li>
          ))}
        </ul>
      </div>
    </div>
  );
}
