// The controller's rules, with each term lit by its value in the step to come.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { RuleReport, TermReport } from "../src/protocol";
import { Prose } from "./prose";
import { send } from "./send";

const headings: Record<RuleReport["kind"], string> = {
  output: "Outputs",
  definition: "Definitions",
  memory: "Memory, for the next step",
};

export function Rules({ rules, chosen }: { rules: RuleReport[]; chosen: string | null }): JSX.Element {
  const page = useRef<HTMLElement>(null);
  useLayoutEffect(() => page.current?.querySelector(".chosen")?.scrollIntoView({ block: "center" }), [chosen]);

  const rule = ({ kind, target, comment, terms }: RuleReport, index: number, all: RuleReport[]): JSX.Element => {
    const isChosen = kind === "output" && target.text === chosen;
    const name = <Term term={target} />;
    return (
      <li key={target.text} class={isChosen ? "chosen" : undefined}>
        {kind === "output" ? (
          <button
            type="button"
            class="target"
            title={`Why has ${target.text} this value?`}
            onClick={() => send({ kind: "why", output: isChosen ? null : target.text })}
          >
            {name}
          </button>
        ) : (
          <span class="target">{name}</span>
        )}
        <code>
          {terms.map((term, place) => (
            <Term key={place} term={term} />
          ))}
          {comment && comment !== all[index - 1]?.comment && (
            <span class="comment">
              <Prose text={comment} />
            </span>
          )}
        </code>
      </li>
    );
  };

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="rules" ref={page} aria-label="Rules" tabIndex={0}>
      {Object.entries(headings).map(([kind, heading]) => {
        const own = rules.filter((each) => each.kind === kind);
        return (
          own.length > 0 && (
            <div key={kind} class={kind}>
              {kind !== "output" && <h2>{heading}</h2>}
              <ul aria-label={heading}>{own.map(rule)}</ul>
            </div>
          )
        );
      })}
    </section>
  );
}

/** A formula is lit or dim, and a number or a name stands beside its term. Each `else` starts a line. */
function Term({ term: { text, holds, value } }: { term: TermReport }): JSX.Element {
  const isEvident = text.endsWith(` == ${value}`);
  return (
    <>
      {holds === undefined ? (
        text.replaceAll(" else ", "\nelse ")
      ) : (
        <span class={`term ${holds ? "on" : "off"}`} title={`${text} is ${holds}`}>
          {text}
        </span>
      )}
      {value !== undefined && !isEvident && <span class="value">{value}</span>}
    </>
  );
}
