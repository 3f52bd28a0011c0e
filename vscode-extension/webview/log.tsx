// A checked log: its verdict, and a waveform for each failure.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { LogView } from "../src/panel/messages";
import type { ExcerptReport } from "../src/protocol";
import { Prose } from "./prose";
import { type Column, Waveform } from "./waveform";
import "./styles/base.css";
import "./styles/log.css";
import "./styles/waveform.css";

const badges = {
  SATISFIED: { word: "Satisfied", colour: "REALIZABLE" },
  VIOLATED: { word: "Violated", colour: "UNREALIZABLE" },
  UNKNOWN: { word: "Unknown", colour: "UNKNOWN" },
};

function Excerpt({ excerpt: { variables, steps, step: failing } }: { excerpt: ExcerptReport }): JSX.Element {
  const columns = steps.map(({ step, time, values }): Column => {
    const phase = step === failing ? "fails" : "past";
    return { first: step, last: step, time: time ?? undefined, state: 0, values, moved: {}, phase };
  });
  return <Waveform handle={{ variables, listed: false }} columns={columns} />;
}

export function Log({ answer, stale }: LogView): JSX.Element {
  const [chosen, choose] = useState(0);
  const { word, colour } = badges[answer.verdict];
  const excerpt = answer.excerpts[chosen];
  return (
    <div class="panel log">
      <header>
        <h1 class={`badge ${colour}`}>{word}</h1>
        <p class="summary">
          <Prose text={excerpt?.title ?? answer.summary} />
        </p>
      </header>
      {stale && (
        <p class="banner" role="status">
          Stale: the specification has changed since this log was checked.
        </p>
      )}
      {answer.excerpts.length > 1 && (
        <nav aria-label="Which failure to show">
          {answer.excerpts.map(({ step, title }, index) => (
            <button
              type="button"
              key={index}
              title={title}
              aria-pressed={index === chosen}
              onClick={() => choose(index)}
            >
              {answer.failures[index]?.name ?? `line ${answer.failures[index]?.line}`}, step {step}
            </button>
          ))}
        </nav>
      )}
      {excerpt && <Excerpt key={chosen} excerpt={excerpt} />}
      <pre>{answer.text}</pre>
    </div>
  );
}
