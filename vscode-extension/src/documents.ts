// Which documents are specifications, and where their editors are.

import * as vscode from "vscode";
import type { Range } from "./protocol";

const extension = /\.[^./]*$/;

/** Not every scheme: the generated LTL and the old side of a diff need no analysis. */
export function documentSelector(): { language: string; scheme: string }[] {
  const ofFolders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.scheme);
  const schemes = [...new Set(["file", "untitled", "vscode-remote", ...ofFolders])];
  return ["ctlstar", "tlsf"].flatMap((language) => schemes.map((scheme) => ({ language, scheme })));
}

export function isSpecification(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector(), document) > 0;
}

export function openDocumentAt(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(
    (document) => !document.isClosed && document.uri.toString() === uri.toString(),
  );
}

/** An untitled document is saved at its own path. This one is `file`, with a number if that is taken. */
async function unusedUri(file: vscode.Uri): Promise<vscode.Uri> {
  for (let copy = 1; ; copy++) {
    const target = copy === 1 ? file : file.with({ path: file.path.replace(extension, `_${copy}$&`) });
    const uri = target.with({ scheme: "untitled" });
    const exists = await vscode.workspace.fs.stat(target).then(Boolean, () => false);
    if (!exists && !openDocumentAt(uri)) return uri;
  }
}

/** Opens `content` as a new document, which saving makes `file`. It never replaces one. */
export async function showUnsaved(file: vscode.Uri, content: string): Promise<void> {
  const document = await vscode.workspace.openTextDocument(await unusedUri(file));
  const editor = await vscode.window.showTextDocument(document);
  const start = new vscode.Position(0, 0);
  await editor.edit((edit) => edit.insert(start, content));
  editor.selection = new vscode.Selection(start, start);
}

export function fileName(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

export function fileStem(uri: vscode.Uri): string {
  return fileName(uri).replace(extension, "");
}

/** Where a dialogue for the files that go with a specification starts. */
export function folderOf(uri: vscode.Uri): vscode.Uri | undefined {
  const first = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (!uri.path.startsWith("/")) return first;
  return vscode.Uri.joinPath(uri.scheme === "untitled" ? uri.with({ scheme: first?.scheme ?? "file" }) : uri, "..");
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function columnOf(uri: vscode.Uri): vscode.ViewColumn | undefined {
  return vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === uri.toString())
    ?.viewColumn;
}

export function columnBeside(uri: vscode.Uri): vscode.ViewColumn {
  const column = columnOf(uri);
  return column === undefined ? vscode.ViewColumn.Beside : column + 1;
}

/** VS Code saves an untitled document as a new one, and links the two by nothing but their text. */
export function onFirstSave(listener: (untitled: vscode.Uri, saved: vscode.TextDocument) => void): vscode.Disposable {
  // Saving may format it.
  const content = (document: vscode.TextDocument): string => document.getText().replace(/\s/g, "");
  return vscode.workspace.onDidSaveTextDocument((saved) => {
    if (!isSpecification(saved)) return;
    const untitled = vscode.workspace.textDocuments.find((old) => old.isUntitled && content(old) === content(saved));
    if (untitled) listener(untitled.uri, saved);
  });
}
