// The editor's pane: the file's name, the text, and the list of problems.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Prose } from "../../../vscode-extension/webview/prose";
import type { Problem } from "../editor/diagnostics";
import { editing, formatting } from "../editor/keys";
import type { Playground } from "../playground";
import { Button, Menu } from "./controls";
import { Icon } from "./icons";

/** The rest are marked in the text alone. */
const mostListed = 50;

async function renameFile({ host, desk, store }: Playground): Promise<void> {
  const prompt = "A name that ends in .tlsf makes it a file of plain TLSF.";
  const name = await host.ask({ title: "Rename the File", prompt, value: store.state.name });
  if (name !== undefined && name !== store.state.name) desk.rename(name);
}

function Problems({ page, problems }: { page: Playground; problems: Problem[] }): JSX.Element {
  return (
    <ul class="problems" aria-label="Problems">
      {problems.slice(0, mostListed).map(({ severity, message, range, fixes }, index) => (
        <li key={index}>
          <button type="button" class={`problem is-${severity}`} onClick={() => page.editor.select(range)}>
            <Icon name={severity === "hint" ? "info" : severity} />
            <span class="message">
              <span class="unseen">{severity}: </span>
              <Prose text={message} />
            </span>
            <span class="place">line {range.start.line + 1}</span>
          </button>
          {fixes.length > 0 && (
            <div class="fixes">
              {fixes.map(({ title, apply }) => (
                <button type="button" key={title} onClick={() => page.attempt(apply)}>
                  <Prose text={title} />
                </button>
              ))}
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}

export function SourcePane({ page }: { page: Playground }): JSX.Element {
  const { name, problems, isStored } = page.store.state;
  const { view } = page.editor;
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => holder.current?.append(view.dom), []);
  const listed = problems.filter(({ severity }) => severity !== "hint");
  return (
    <section class="pane source-pane" aria-label="Editor">
      <div class="pane-head">
        <Button page={page} operation={{ label: name, hint: "Rename the file", run: renameFile }} look="quiet file" />
        {!isStored && <span class="unstored">not stored</span>}
        <Button page={page} operation={formatting} look="quiet" />
        <Menu page={page} label="Edit" look="quiet to-left" items={editing} focus={() => view.focus()} />
      </div>
      <div class="text" ref={holder} />
      {listed.length > 0 && <Problems page={page} problems={listed} />}
    </section>
  );
}
