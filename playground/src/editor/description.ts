// The hover at the cursor, for a keyboard, a finger or a screen reader. CodeMirror's own follows the mouse.

import { LSPPlugin } from "@codemirror/lsp-client";
import { StateEffect, StateField } from "@codemirror/state";
import { EditorView, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import type { MarkupContent } from "vscode-languageserver-protocol";
import type { Playground } from "../playground";
import { atCursor } from "./actions";

const show = StateEffect.define<Tooltip | null>();

const shown = StateField.define<Tooltip | null>({
  create: () => null,
  update(old, { effects, docChanged, selection }) {
    const effect = effects.find((each) => each.is(show));
    if (effect) return effect.value;
    return docChanged || selection ? null : old;
  },
  provide: (field) => showTooltip.from(field),
});

function close(view: EditorView): boolean {
  const isOpen = view.state.field(shown) !== null;
  if (isOpen) view.dispatch({ effects: show.of(null) });
  return isOpen;
}

export const description = [shown, keymap.of([{ key: "Escape", run: close }])];

export async function describe(page: Playground): Promise<void> {
  const { view } = page.editor;
  const { doc, selection } = view.state;
  const hover = await page.connection.request<{ contents: MarkupContent } | null>("textDocument/hover", atCursor(page));
  if (view.state.doc !== doc) return;
  if (!hover) return page.host.inform("Put the cursor on a name or on a part of a formula.");
  const dom = document.createElement("div");
  dom.className = "cm-tooltip-hover cm-lsp-documentation";
  // The connection has this HTML sanitised.
  dom.innerHTML = LSPPlugin.get(view)?.docToHTML(hover.contents) ?? "";
  const tooltip = { pos: selection.main.head, above: true, create: () => ({ dom }) };
  view.dispatch({ effects: [show.of(tooltip), EditorView.announce.of(dom.textContent)] });
}
