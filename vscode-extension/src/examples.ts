// "New Specification": a copy of one of the bundled examples, in an untitled editor.

import { readdir, readFile } from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";

interface Example extends vscode.QuickPickItem {
  language: string;
  content: string;
}

async function readExample(file: string): Promise<Example> {
  const content = await readFile(file, "utf8");
  return {
    label: path.basename(file),
    detail: /^\/\/\s*(.+)/m.exec(content)?.[1],
    language: file.endsWith(".tlsf") ? "tlsf" : "ctlstar",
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
  const { language, content } = choice;
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language, content }));
}
