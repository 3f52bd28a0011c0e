// "New Specification": a copy of one of the bundled examples, in an unsaved editor.

import * as vscode from "vscode";
import { system } from "#system";
import { showUnsaved } from "./documents";

export async function newSpecification(context: vscode.ExtensionContext): Promise<void> {
  // One file, since a browser cannot list the extension's folders.
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, "dist", "examples.json"));
  const texts: Record<string, string> = JSON.parse(new TextDecoder().decode(bytes));
  const examples = Object.entries(texts).map(([label, content]) => ({
    label,
    detail: /^\/\/\s*(.+)/m.exec(content)?.[1],
    content,
  }));
  const choice = await vscode.window.showQuickPick(examples, {
    title: "New Specification",
    placeHolder: "Choose an example to start from",
    matchOnDetail: true,
  });
  if (!choice) return;
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri ?? system.home;
  await showUnsaved(vscode.Uri.joinPath(folder, choice.label), choice.content);
}
