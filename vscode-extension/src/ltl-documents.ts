// The generated LTL of a specification, as a read-only document that follows its edits.

import * as vscode from "vscode";
import { columnBeside, fileName, fileStem, onFirstSave, openDocumentAt } from "./documents";
import { messageOf } from "./errors";
import type { Server } from "./server";

const scheme = "ctlstar-ltl";
/** A quicker translation replaces the old one without a mark in between, which would make the text jump. */
const unmarkedMs = 1000;

interface Translation {
  view: vscode.Uri;
  source: vscode.Uri;
  text: string;
  /** Why `text` is out of date, if it is. */
  problem?: string;
  /** The meaning that was last asked for. */
  meaning?: string | null;
  /** Counts the requests, so that a slow answer never replaces a later one. */
  requests: number;
}

function viewOf(source: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({ scheme, path: `/${fileStem(source)} (LTL).tlsf`, query: source.toString() });
}

export class LtlDocuments implements vscode.TextDocumentContentProvider {
  /** By the URI of the view. */
  private readonly translations = new Map<string, Translation>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    context.subscriptions.push(
      vscode.workspace.registerTextDocumentContentProvider(scheme, this),
      vscode.workspace.onDidCloseTextDocument((document) => this.translations.delete(document.uri.toString())),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("ctlstar.k")) this.refresh(() => true);
      }),
      server.onStatus(() => this.followEdits()),
      onFirstSave((untitled, saved) => {
        for (const translation of this.translations.values()) {
          if (translation.source.toString() === untitled.toString()) translation.source = saved.uri;
        }
        this.refresh(({ source }) => source === saved.uri);
      }),
    );
  }

  async show(source: vscode.Uri, { text, meaning }: { text: string; meaning: string }): Promise<void> {
    const view = viewOf(source);
    this.translations.set(view.toString(), { view, source, text, meaning, requests: 0 });
    this.changed.fire(view);
    this.followEdits();
    await vscode.window.showTextDocument(view, {
      viewColumn: columnBeside(source),
      preserveFocus: true,
      preview: false,
    });
  }

  provideTextDocumentContent(view: vscode.Uri): string {
    const translation = this.translations.get(view.toString());
    if (translation) {
      const { text, problem } = translation;
      return problem === undefined ? text : `// Out of date: ${problem.replace(/\s+/g, " ")}\n${text}`;
    }
    // VS Code has restored the tab from an earlier window.
    const source = vscode.Uri.parse(view.query);
    this.translations.set(view.toString(), { view, source, text: "", requests: 0 });
    this.refresh((other) => other.source === source);
    return "// Open the specification to see its LTL here.\n";
  }

  private followEdits(): void {
    this.refresh(({ source, meaning }) => this.server.status(source)?.meaning !== meaning);
  }

  private refresh(isDue: (translation: Translation) => boolean): void {
    for (const translation of this.translations.values()) {
      if (isDue(translation)) void this.translate(translation);
    }
  }

  private async translate(translation: Translation): Promise<void> {
    const { source } = translation;
    const request = ++translation.requests;
    translation.meaning = this.server.status(source)?.meaning;
    const update = (change: Partial<Translation>): void => {
      if (request !== translation.requests) return;
      Object.assign(translation, change);
      this.changed.fire(translation.view);
    };
    if (!openDocumentAt(source)) return update({ problem: `${fileName(source)} is closed. Open it to see its LTL.` });
    // This request may overtake the notification that tells the server of a new k.
    const k = vscode.workspace.getConfiguration("ctlstar").get<number | null>("k") ?? undefined;
    const slow = setTimeout(() => update({ problem: "the new text is being translated." }), unmarkedMs);
    await this.server.execute("translate", { uri: source.toString(), k, quiet: true }).then(
      ({ text }) => update({ text, problem: undefined }),
      (error: unknown) => update({ problem: messageOf(error) }),
    );
    clearTimeout(slow);
  }
}
