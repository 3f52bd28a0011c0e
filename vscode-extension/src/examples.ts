// "New Specification": a copy of one of the bundled examples, in an unsaved editor.

import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { openDocumentAt } from "./documents";

interface Example extends vscode.QuickPickItem {
  content: string;
}

async function readExample(file: string): Promise<Example> {
  const content = await readFile(file, "utf8");
  return {
    label: path.basename(file),
    detail: /^\/\/\s*(.+)/m.exec(content)?.[1],
    content,
  };
}

/** An untitled document is saved at its own path. This one is the example's name, with a number if that is taken. */
function unusedUri(file: string): vscode.Uri {
  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === "file")?.uri.fsPath ?? homedir();
  const { name, ext } = path.parse(file);
  for (let copy = 1; ; copy++) {
    const target = path.join(folder, copy === 1 ? file : `${name}_${copy}${ext}`);
    const uri = vscode.Uri.file(target).with({ scheme: "untitled" });
    if (!existsSync(target) && !openDocumentAt(uri)) return uri;
  }
}

export async function newSpecification(context: vscode.ExtensionContext): Promise<void> {
  const folder = context.asAbsolutePath(path.join("dist", "examples"));
  const files = (await readdir(folder)).filter((file) => /\.(ctls|tlsf)$/.test(file)).sort();
  const examples = Promise.all(files.map((file) => readExample(path.join(folder, file))));
  const choice = await vscode.window.showQuickPick(examples, {
    title: "New Specification",
    placeHolder: "Choose an example to start from",
    matchOnDetail: true,
  });
  if (!choice) return;
  const editor = await vscode.window.showTextDocument(await vscode.workspace.openTextDocument(unusedUri(choice.label)));
  const start = new vscode.Position(0, 0);
  await editor.edit((edit) => edit.insert(start, choice.content));
  editor.selection = new vscode.Selection(start, start);
}
