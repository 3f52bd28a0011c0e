// What the server adds to the text: a colour for each name, and the sizes beside the guarantees.

import { Prec, type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { InlayHint, SemanticTokens, SemanticTokensLegend } from "vscode-languageserver-protocol";
import type { Playground } from "../playground";
import { offsetOf, rangeOf } from "./positions";

/** Decorations that follow the edits, until the server's next answer replaces them. */
class Layer {
  readonly replace = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(this.replace))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
}

const colours = new Layer();
const hints = new Layer();

/** The innermost mark gives the colour. */
export const serverDecorations = [Prec.highest(colours.field), hints.field];

class Hint extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.label === this.label;
  }

  /** The style sheet draws the label, so that it is no part of the text. */
  toDOM(): HTMLElement {
    const element = document.createElement("span");
    element.className = "inlay-hint";
    element.dataset.label = this.label;
    element.ariaHidden = "true";
    return element;
  }
}

function marksOf(text: Text, { data }: SemanticTokens, legend: SemanticTokensLegend): Range<Decoration>[] {
  const marks: Range<Decoration>[] = [];
  let [line, character] = [0, 0];
  for (let index = 0; index < data.length; index += 5) {
    const [down = 0, right = 0, length = 0, type = 0, bits = 0] = data.slice(index, index + 5);
    line += down;
    character = down === 0 ? character + right : right;
    const names = [legend.tokenTypes[type], ...legend.tokenModifiers.filter((_, bit) => bits & (1 << bit))];
    const from = offsetOf(text, { line, character });
    const mark = Decoration.mark({ class: names.map((name) => `sem-${name}`).join(" ") });
    if (length > 0) marks.push(mark.range(from, from + length));
  }
  return marks;
}

function widgetOf(text: Text, { label, position }: InlayHint): Range<Decoration> {
  const widget = new Hint(typeof label === "string" ? label : label.map(({ value }) => value).join(""));
  return Decoration.widget({ widget, side: 1 }).range(offsetOf(text, position));
}

/** Asks for the part of the text that is drawn. An answer that an edit has overtaken is dropped. */
export function decorate(page: Playground): void {
  const { connection, editor } = page;
  const { view } = editor;
  const text = view.state.doc;
  const params = { textDocument: { uri: page.uri() }, range: rangeOf(text, view.viewport) };
  const fill = <Answer>(layer: Layer, method: string, read: (answer: Answer) => Range<Decoration>[]): void => {
    const show = (answer: Answer | null): void => {
      if (view.state.doc !== text) return;
      view.dispatch({ effects: layer.replace.of(Decoration.set(answer ? read(answer) : [], true)) });
    };
    connection.request<Answer | null>(method, params).then(show, () => undefined);
  };
  fill(colours, "textDocument/semanticTokens/range", (tokens: SemanticTokens) => {
    const legend = connection.client.serverCapabilities?.semanticTokensProvider?.legend;
    return legend ? marksOf(text, tokens, legend) : [];
  });
  fill(hints, "textDocument/inlayHint", (all: InlayHint[]) => all.map((hint) => widgetOf(text, hint)));
}
