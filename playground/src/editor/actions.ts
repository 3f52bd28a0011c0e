// The server's edits and jumps: quick fixes, refactorings, formatting, renaming and going to a definition.

import { ChangeSet, Text } from "@codemirror/state";
import type { CodeAction, Location, TextEdit, WorkspaceEdit } from "vscode-languageserver-protocol";
import type { QuickFix } from "../../../vscode-extension/src/panel/host";
import type { Playground } from "../playground";
import { nameOf } from "../work/work";
import { positionOf, rangeOf, type Span, spanOf } from "./positions";

export type Fix = QuickFix & Pick<CodeAction, "diagnostics">;

function changesOf(text: Text, edits: TextEdit[]): ChangeSet {
  const changes = edits.map(({ range, newText }) => ({ ...spanOf(text, range), insert: newText }));
  return ChangeSet.of(changes, text.length);
}

/** `text` is the one that the server was asked about. Other files are changed among the drafts. */
function applyEdit(page: Playground, text: Text, { changes = {} }: WorkspaceEdit, isShown = true): void {
  const { editor, desk, store } = page;
  if (editor.view.state.doc !== text) throw new Error("The text has changed in the meantime. Try again.");
  const files = Object.entries(changes).map(([uri, edits]) => ({ name: nameOf(uri), edits }));
  const others = files
    .filter(({ name }) => name !== store.state.name)
    .map(({ name, edits }) => {
      const draft = desk.drafts.list().find((each) => each.name === name);
      if (!draft) throw new Error(`This would change ${name}, which is not among your drafts.`);
      const old = Text.of(draft.text.split("\n"));
      return { ...draft, text: changesOf(old, edits).apply(old).toString() };
    });
  for (const draft of others) {
    if (!desk.drafts.put(draft, draft.key)) throw new Error(`The browser cannot store the change of ${draft.name}.`);
  }
  const own = files.find(({ name }) => name === store.state.name)?.edits ?? [];
  editor.change(changesOf(text, own), isShown && own[0] ? spanOf(text, own[0].range).from : undefined);
  if (others.length > 0) {
    page.offerDrafts();
    store.notify("info", `This has changed your draft of ${others.map(({ name }) => name).join(" and of ")}.`);
  }
}

async function codeActions(page: Playground, span: Span, only: string[]): Promise<Fix[]> {
  const text = page.editor.view.state.doc;
  const params = { textDocument: { uri: page.uri() }, range: rangeOf(text, span), context: { diagnostics: [], only } };
  const actions = await page.connection.request<CodeAction[] | null>("textDocument/codeAction", params);
  return (actions ?? []).flatMap(({ title, edit, diagnostics }) =>
    edit ? { title, diagnostics, apply: async () => applyEdit(page, text, edit) } : [],
  );
}

/** Those of the whole text. */
export function quickFixes(page: Playground): Promise<Fix[]> {
  return codeActions(page, { from: 0, to: page.editor.view.state.doc.length }, ["quickfix"]);
}

export async function fixAtCursor(page: Playground): Promise<void> {
  const fixes = await codeActions(page, page.editor.view.state.selection.main, ["quickfix", "refactor"]);
  if (fixes.length === 0) return page.host.inform("There is nothing to fix or to refactor at the cursor.");
  const choices = fixes.map((fix) => ({ ...fix, label: fix.title }));
  await (await page.host.choose("Fix or Refactor", choices))?.apply();
}

export async function format(page: Playground): Promise<void> {
  const text = page.editor.view.state.doc;
  const params = { textDocument: { uri: page.uri() }, options: { tabSize: 2, insertSpaces: true } };
  const edits = await page.connection.request<TextEdit[] | null>("textDocument/formatting", params);
  if (edits?.length) applyEdit(page, text, { changes: { [page.uri()]: edits } }, false);
  else page.host.inform("Formatting changes nothing.");
}

export function atCursor(page: Playground): object {
  const { doc, selection } = page.editor.view.state;
  return { textDocument: { uri: page.uri() }, position: positionOf(doc, selection.main.head) };
}

export async function rename(page: Playground): Promise<void> {
  const { state } = page.editor.view;
  const word = state.wordAt(state.selection.main.head);
  if (!word) return page.host.inform("Put the cursor on the name that is to change.");
  const place = atCursor(page);
  const value = state.sliceDoc(word.from, word.to);
  const newName = await page.host.ask({ title: "Rename", prompt: `The new name of \`${value}\``, value });
  if (newName === undefined) return;
  const edit = await page.connection.request<WorkspaceEdit | null>("textDocument/rename", { ...place, newName });
  if (edit) applyEdit(page, state.doc, edit, false);
  else page.host.inform(`\`${value}\` is nothing that can be renamed.`);
}

export async function goToDefinition(page: Playground): Promise<void> {
  const found = await page.connection.request<Location | Location[] | null>("textDocument/definition", atCursor(page));
  const [place] = [found ?? []].flat();
  if (place) await page.host.reveal(place.uri, place.range);
  else page.host.inform("Nothing at the cursor has a definition.");
}
