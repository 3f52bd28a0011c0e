// The editor: CodeMirror, as a client of the language server.

import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { hoverTooltips, serverCompletion, showSignatureHelp, signatureHelp } from "@codemirror/lsp-client";
import { search, searchKeymap } from "@codemirror/search";
import { type ChangeSet, Compartment, EditorState, type Extension, type Transaction } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  placeholder,
  tooltips,
  type ViewUpdate,
} from "@codemirror/view";
import type { Range } from "vscode-languageserver-protocol";
import { bindingOf } from "../operations";
import type { Playground } from "../playground";
import { isTlsf } from "../work/work";
import { goToDefinition } from "./actions";
import { decorate, serverDecorations } from "./decorations";
import { description } from "./description";
import { Diagnostics } from "./diagnostics";
import { editing, formatting } from "./keys";
import { specification } from "./language";
import { spanOf } from "./positions";

/** The server and the browser's storage get the text once typing has paused for this long. */
const pauseMs = 120;

/** Left to itself, Chromium keeps the colours of what it replaces in a `style`, which the page's policy forbids. */
function typeOverSelection({ inputType, data, isComposing }: InputEvent, view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  if (inputType !== "insertText" || data === null || isComposing || from === to) return false;
  const insert = (): Transaction =>
    view.state.update(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  // One of these puts brackets around the selection.
  const isHandled = view.state.facet(EditorView.inputHandler).some((handle) => handle(view, from, to, data, insert));
  if (!isHandled) view.dispatch(insert());
  return true;
}

export class Editor {
  readonly view = new EditorView();
  readonly diagnostics: Diagnostics;
  private readonly client = new Compartment();
  private timer: number | undefined;
  private isEdited = false;
  /** The library forgets to help with a call if the next key, or the start of the server, comes before its answer. */
  private hasBegunArgument = false;

  constructor(private readonly page: Playground) {
    this.diagnostics = new Diagnostics(page);
  }

  text(): string {
    return this.view.state.doc.toString();
  }

  /** Another file, with a history of its own. `attach` then shows it to the server. */
  load(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions() }));
    this.view.scrollDOM.scrollTop = 0;
  }

  /** Opens the text in the page's server, under the page's name for it. */
  attach(): void {
    const { page, view } = this;
    const language = isTlsf(page.store.state.name) ? "tlsf" : "ctlstar";
    view.dispatch({ effects: this.client.reconfigure([]) }, setDiagnostics(view.state, []));
    view.dispatch({ effects: this.client.reconfigure(page.connection.client.plugin(page.uri(), language)) });
    this.decorate();
  }

  /** Passes the last edits on without waiting for a pause. */
  flush(): void {
    if (!this.isEdited) return;
    this.isEdited = false;
    this.page.onEdit();
    this.page.connection.client.sync();
  }

  decorate(): void {
    decorate(this.page);
  }

  select(range: Range): void {
    const { from, to } = spanOf(this.view.state.doc, range);
    const effects = EditorView.scrollIntoView(from, { y: "center" });
    this.bringForward(() => this.view.dispatch({ selection: { anchor: from, head: to }, effects }));
  }

  /** One step of the history. The cursor goes to `shown`, an offset before the change. */
  change(changes: ChangeSet, shown?: number): void {
    const selection = shown === undefined ? undefined : { anchor: changes.mapPos(shown, 1) };
    this.view.dispatch({ changes, selection, annotations: isolateHistory.of("full") });
    this.flush();
    if (selection) this.bringForward(() => this.view.dispatch({ scrollIntoView: true }));
  }

  append(insert: string): void {
    const { state } = this.view;
    this.change(state.changes({ from: state.doc.length, insert }), state.doc.length);
  }

  /** On a phone, the editor has no size and takes no focus until its pane is drawn. */
  private bringForward(scroll: () => void): void {
    this.page.store.set({ pane: "editor" });
    requestAnimationFrame(() => {
      scroll();
      this.view.focus();
    });
  }

  private onUpdate({ docChanged, viewportChanged, transactions }: ViewUpdate): void {
    if (!docChanged && !viewportChanged) return;
    this.isEdited ||= docChanged;
    const { store } = this.page;
    if (docChanged && store.state.notice && !store.state.notice.lasts) store.set({ notice: undefined });
    for (const { changes } of transactions.filter((each) => each.isUserEvent("input.type"))) {
      changes.iterChanges((_from, _to, _start, _end, typed) => {
        this.hasBegunArgument ||= /^[(,]/.test(typed.sliceString(0, 1));
      });
    }
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.flush();
      this.decorate();
      if (this.hasBegunArgument) showSignatureHelp(this.view);
      this.hasBegunArgument = false;
    }, pauseMs);
  }

  private onClick(event: MouseEvent): boolean {
    const anchor = this.view.posAtCoords(event);
    if (!(event.ctrlKey || event.metaKey) || anchor === null) return false;
    this.view.dispatch({ selection: { anchor } });
    this.page.attempt(() => goToDefinition(this.page));
    return true;
  }

  private extensions(): Extension {
    const own = [formatting, ...editing].map((operation) => bindingOf(this.page, operation));
    // Tab is left to move the focus, unless it takes a completion.
    const accept = { key: "Tab", run: acceptCompletion };
    return [
      lintGutter(),
      specification("Specification"),
      placeholder("Write a specification, drop a file here, or take one of the examples."),
      history(),
      search({ top: true }),
      bracketMatching(),
      closeBrackets(),
      indentOnInput(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      serverDecorations,
      serverCompletion(),
      signatureHelp(),
      hoverTooltips(),
      description,
      tooltips({ tooltipSpace: ({ dom }) => dom.closest("main")?.getBoundingClientRect() ?? new DOMRect() }),
      this.client.of([]),
      keymap.of([...own, accept, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.updateListener.of((update) => this.onUpdate(update)),
      EditorView.domEventHandlers({ beforeinput: typeOverSelection, mousedown: (event) => this.onClick(event) }),
    ];
  }
}
