// "New Specification": a copy of one of the bundled examples, in an unsaved editor.

import { readdir, readFile } from "node:fs/promises";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { showUnsaved } from "./documents";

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
  const home = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === "file")?.uri.fsPath ?? homedir();
  await showUnsaved(path.join(home, choice.label), choice.content);
}
