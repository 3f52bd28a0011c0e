// The server's errors and warnings, each with its quick fixes, in the editor and for the list under it.

import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { LSPPlugin } from "@codemirror/lsp-client";
import { render } from "preact";
import type * as lsp from "vscode-languageserver-protocol";
import { Prose } from "../../../vscode-extension/webview/prose";
import type { Playground } from "../playground";
import { type Fix, quickFixes } from "./actions";
import { spanOf } from "./positions";

export interface Problem {
  severity: Diagnostic["severity"];
  message: string;
  range: lsp.Range;
  fixes: Fix[];
}

const severities = ["error", "warning", "info", "hint"] as const;

function keyOf({ range: { start, end }, message }: lsp.Diagnostic): string {
  return JSON.stringify([start.line, start.character, end.line, end.character, message]);
}

export class Diagnostics {
  private latest: lsp.PublishDiagnosticsParams | undefined;

  constructor(private readonly page: Playground) {}

  /** The marks do not wait for the fixes. */
  show(published: lsp.PublishDiagnosticsParams): void {
    this.latest = published;
    if (!this.draw(published, []) || published.diagnostics.length === 0) return;
    const addFixes = (fixes: Fix[]): boolean => fixes.length > 0 && this.draw(published, fixes);
    quickFixes(this.page).then(addFixes, () => undefined);
  }

  /** Says whether they belong to the text as it is now. If not, newer ones are on their way. */
  private draw(published: lsp.PublishDiagnosticsParams, fixes: Fix[]): boolean {
    const { editor, connection, store } = this.page;
    const { view } = editor;
    const version = connection.client.workspace.getFile(this.page.uri())?.version;
    if (published !== this.latest || published.version !== version) return false;
    if (!LSPPlugin.get(view)?.unsyncedChanges.empty) return false;

    const fixed = fixes.map((fix) => ({ fix, keys: fix.diagnostics?.map(keyOf) }));
    const problems = published.diagnostics.map((diagnostic): Problem => {
      const { severity = 1, message, range } = diagnostic;
      const key = keyOf(diagnostic);
      return {
        severity: severities[severity - 1] ?? "error",
        message: typeof message === "string" ? message : message.value,
        range,
        fixes: fixed.filter(({ keys }) => keys?.includes(key)).map(({ fix }) => fix),
      };
    });
    const marks = problems.map((problem) => this.markOf(problem));
    view.dispatch(setDiagnostics(view.state, marks));
    store.set({ problems });
    return true;
  }

  private markOf({ severity, message, range, fixes }: Problem): Diagnostic {
    const { page } = this;
    return {
      ...spanOf(page.editor.view.state.doc, range),
      severity,
      message,
      renderMessage: () => {
        const element = document.createElement("span");
        render(<Prose text={message} />, element);
        return element;
      },
      actions: fixes.map(({ title, apply }) => ({ name: title.replaceAll("`", ""), apply: () => page.attempt(apply) })),
    };
  }
}
