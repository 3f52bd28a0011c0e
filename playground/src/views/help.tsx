// The language on one card, the keys, and the licences.

import type { JSX } from "preact";
import { Prose } from "../../../vscode-extension/webview/prose";
import { editing, formatting } from "../editor/keys";
import { keyName, operations, shortcuts } from "../operations";
import type { Playground } from "../playground";
import { showDialog } from "./dialogs";

const sections = {
  "INPUTS, OUTPUTS": "What the environment sets, and what the machine does",
  REGISTERS: "Memory, such as `n: 0..3 = 0 then min(n + 1, 3)`",
  "INITIALLY, REQUIRE": "The environment's promises, at first and in every step",
  ASSUME: "Its other promises, such as `GF !busy`",
  "PRESET, ASSERT": "The machine's duties, at first and in every step",
  GUARANTEE: "Its other duties, in CTL* or LTL",
  SCENARIO: "A test, made of `set`, `expect`, `for` and `within`",
};

const operators = {
  "! && || -> <->": "Not, and, or, implies, if and only if",
  "X p, F p, G p": "In the next step; at some time; always",
  "p U q, p W q": "p until q, which must come, or need not",
  "Y p, O p, H p": "In the last step; once; always so far",
  "A p, E p": "On every path from here; on some path",
  "AG EF p": "p always stays possible",
};

function Terms({ terms }: { terms: Record<string, string> }): JSX.Element {
  return (
    <dl class="terms">
      {Object.entries(terms).map(([term, meaning]) => (
        <div key={term}>
          <dt>
            <code>{term}</code>
          </dt>
          <dd>
            <Prose text={meaning} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Help(): JSX.Element {
  const keys = [...shortcuts, operations.stop, { label: "Complete", key: "Ctrl-Space" }, formatting, ...editing];
  return (
    <div class="help">
      <section>
        <h3>Sections</h3>
        <Terms terms={sections} />
        <h3>Operators</h3>
        <Terms terms={operators} />
      </section>
      <section>
        <h3>Keys</h3>
        <dl class="keys">
          {keys.map(({ label, key = "" }) => (
            <div key={label}>
              <dt>{label.replace("…", "")}</dt>
              <dd>
                <kbd>{keyName(key)}</kbd>
              </dd>
            </div>
          ))}
        </dl>
      </section>
      <p class="aside">
        The solver runs in your browser, and your text is sent nowhere. ctlstar is under the{" "}
        <a href="LICENSE.txt" target="_blank" rel="noopener">
          MIT licence
        </a>
        , and is built from{" "}
        <a href="THIRD-PARTY-CRATES.txt" target="_blank" rel="noopener">
          these crates
        </a>{" "}
        and{" "}
        <a href="THIRD-PARTY-NPM.txt" target="_blank" rel="noopener">
          these packages
        </a>
        .
      </p>
    </div>
  );
}

export async function showHelp(page: Playground): Promise<void> {
  await showDialog(page.store, "Help", () => <Help />, "large");
}
