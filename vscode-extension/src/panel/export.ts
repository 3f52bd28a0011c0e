// Saves what a panel shows, in a format and a file of the user's choice.

import * as vscode from "vscode";
import { fileName, fileStem } from "../documents";
import { showInformation } from "../notifications";
import type { ExportAnswer, Format, Handle, Move } from "../protocol";
import type { Server } from "../server";

const formats: (vscode.QuickPickItem & { to: Format })[] = [
  { to: "c", label: "C", description: "one file of C99, with no allocation" },
  { to: "python", label: "Python", description: "one class, on the standard library alone" },
  { to: "rust", label: "Rust", description: "one no_std module" },
  { to: "verilog", label: "Verilog", description: "one synthesisable module" },
  { to: "aiger", label: "AIGER", description: "a circuit, for model checkers" },
  { to: "hoa", label: "HOA", description: "an automaton, as ltlsynt prints it" },
  { to: "dot", label: "DOT", description: "the drawing, for Graphviz" },
  { to: "json", label: "JSON", description: "states and edges, for scripts" },
];

export async function exportHandle(source: vscode.Uri, server: Server, handle: Handle): Promise<void> {
  const offered = formats.filter(({ to }) => handle.formats.includes(to));
  const format =
    offered.length > 1 ? await vscode.window.showQuickPick(offered, { title: "Export the Machine" }) : offered[0];
  if (format) await save(source, await server.execute("export", { id: handle.id, to: format.to }));
}

export async function exportRun(source: vscode.Uri, server: Server, { id }: Handle, moves: Move[]): Promise<void> {
  await save(source, await server.execute("vcd", { id, moves }));
}

export function exportDot(source: vscode.Uri, text: string): Promise<void> {
  return save(source, { text, extension: "dot" });
}

async function save(source: vscode.Uri, { text, extension }: ExportAnswer): Promise<void> {
  const folder =
    source.scheme === "untitled" ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(source, "..");
  const target = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, `${fileStem(source)}.${extension}`),
    saveLabel: "Export",
  });
  if (!target) return;
  await vscode.workspace.fs.writeFile(target, Buffer.from(text));
  showInformation(`Exported ${fileName(target)}.`, { Open: () => vscode.window.showTextDocument(target) });
}
