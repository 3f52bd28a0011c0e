// VS Code drops its request for new code lenses if the editor loses the focus first, which would leave an old verdict
// on show. So each change is announced again, until VS Code has asked.

import * as vscode from "vscode";
import { documentSelector, isSpecification } from "./documents";
import type { Server } from "./server";

/** Each reminder restarts a delay in VS Code, whose length varies. So they come ever further apart. */
const firstReminderMs = 500;
const lastReminderMs = 8000;

export function keepLensesCurrent(context: vscode.ExtensionContext, server: Server): void {
  const changed = new vscode.EventEmitter<void>();
  const outdated = new Set<vscode.TextDocument>();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function remind(afterMs: number): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (!vscode.window.visibleTextEditors.some(({ document }) => outdated.has(document))) return;
      changed.fire();
      if (afterMs < lastReminderMs) remind(2 * afterMs);
    }, afterMs);
  }

  function noteChange(): void {
    outdated.clear();
    for (const { document } of vscode.window.visibleTextEditors) if (isSpecification(document)) outdated.add(document);
    remind(firstReminderMs);
  }

  context.subscriptions.push(
    server.onStatus(noteChange),
    vscode.languages.registerCodeLensProvider(documentSelector(), {
      onDidChangeCodeLenses: changed.event,
      provideCodeLenses(document) {
        outdated.delete(document);
        return [];
      },
    }),
  );
}
