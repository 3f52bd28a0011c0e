// The generated LTL of a specification, as a read-only document that follows its edits.

import * as vscode from "vscode";
import { columnBeside, fileStem, openDocumentAt } from "./documents";
import { messageOf } from "./notifications";
import type { Server } from "./server";

const scheme = "ctlstar-ltl";

interface Translation {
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
    );
  }

  async show(source: vscode.Uri, { text, meaning }: { text: string; meaning: string }): Promise<void> {
    const view = viewOf(source);
    this.translations.set(view.toString(), { source, text, meaning, requests: 0 });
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
    this.translations.set(view.toString(), { source, text: "", requests: 0 });
    this.refresh((other) => other.source === source);
    return "// Open the specification to see its LTL here.\n";
  }

  private followEdits(): void {
    this.refresh(({ source, meaning }) => this.server.status(source)?.meaning !== meaning);
  }

  private refresh(isDue: (translation: Translation) => boolean): void {
    for (const translation of this.translations.values()) {
      if (openDocumentAt(translation.source) && isDue(translation)) void this.translate(translation);
    }
  }

  private async translate(translation: Translation): Promise<void> {
    const { source } = translation;
    const request = ++translation.requests;
    translation.meaning = this.server.status(source)?.meaning;
    // This request may overtake the notification that tells the server of a new k.
    const k = vscode.workspace.getConfiguration("ctlstar").get<number | null>("k") ?? undefined;
    const update = await this.server.execute("translate", { uri: source.toString(), k, quiet: true }).then(
      ({ text }) => ({ text, problem: undefined }),
      (error: unknown) => ({ problem: messageOf(error) }),
    );
    if (request !== translation.requests) return;
    Object.assign(translation, update);
    this.changed.fire(viewOf(source));
  }
}
