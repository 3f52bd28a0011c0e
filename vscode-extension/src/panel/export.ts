// Saves what a panel shows, in a format and a file of the user's choice.

import * as vscode from "vscode";
import { fileName, fileStem, folderOf } from "../documents";
import { showInformation } from "../notifications";
import type { ExportAnswer, ExportOptions, Format, Handle, PlayMove } from "../protocol";
import type { Server } from "../server";

type Choice = vscode.QuickPickItem & { to: Format; header?: boolean };

const codeFormats: Choice[] = [
  { to: "c", label: "C", description: "one file of C99, with no allocation" },
  { to: "c", header: true, label: "C header", description: "the same, to include in several files" },
  { to: "python", label: "Python", description: "one class, on the standard library alone" },
  { to: "rust", label: "Rust", description: "one no_std module" },
  { to: "verilog", label: "Verilog", description: "one synthesisable module" },
  { to: "st", label: "Structured Text", description: "one function block for a PLC" },
];
const formats: Choice[] = [
  ...codeFormats,
  { to: "aiger", label: "AIGER", description: "a circuit, for model checkers" },
  { to: "hoa", label: "HOA", description: "an automaton, as ltlsynt prints it" },
  { to: "dot", label: "DOT", description: "the drawing, for Graphviz" },
  { to: "json", label: "JSON", description: "states and edges, for scripts" },
];

export async function exportHandle(source: vscode.Uri, server: Server, handle: Handle): Promise<void> {
  const offered = formats.filter(({ to }) => handle.formats.includes(to));
  const format =
    offered.length > 1 ? await vscode.window.showQuickPick(offered, { title: "Export the Machine" }) : offered[0];
  if (!format) return;
  const options = codeFormats.includes(format) ? await askAboutCode() : {};
  if (!options) return;
  await save(
    source,
    await server.execute("export", { id: handle.id, to: format.to, header: format.header, ...options }),
  );
}

function nameFault(text: string): string | undefined {
  return /^[A-Za-z]\w*$/.test(text) ? undefined : "Write a letter, and then letters, digits or _.";
}

function askForName(value: string | undefined): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: "Name the Code",
    prompt: "Its types and functions are named after this.",
    value,
    validateInput: nameFault,
  });
}

/** The settings give the first answer to each question. */
async function askAboutCode(): Promise<Pick<ExportOptions, "name" | "monitor"> | undefined> {
  const settings = vscode.workspace.getConfiguration("ctlstar");
  const name = await askForName(settings.get("codeName"));
  if (name === undefined) return undefined;
  const choices = [
    { monitor: false, label: "Without a monitor" },
    { monitor: true, label: "With a monitor", description: "the output assumptions_broken tells of a faulty plant" },
  ];
  if (settings.get("monitor")) choices.reverse();
  const choice = await vscode.window.showQuickPick(choices, { title: "Watch the Assumptions" });
  return choice && { name, monitor: choice.monitor };
}

export async function exportMonitor(source: vscode.Uri, server: Server): Promise<void> {
  const format = await vscode.window.showQuickPick(codeFormats, { title: "Export a Monitor" });
  const name = format && (await askForName("monitor"));
  if (!format || name === undefined) return;
  const { to, header } = format;
  const code = await server.execute("monitor", { uri: source.toString(), quiet: true, to, header, name });
  if (code.notes.length > 0) showInformation(`Note: ${code.notes.join("; ")}.`);
  await save(source, code, "_monitor");
}

export async function exportRun(source: vscode.Uri, server: Server, { id }: Handle, moves: PlayMove[]): Promise<void> {
  await save(source, await server.execute("vcd", { id, moves }));
}

/** Adds the run to the end of its specification, as an edit that can be undone. */
export async function addScenario(
  source: vscode.TextDocument,
  server: Server,
  { id }: Handle,
  moves: PlayMove[],
): Promise<void> {
  const name = await vscode.window.showInputBox({
    title: "Name the Scenario",
    prompt: "It sets the inputs as you did, and expects each change of an output.",
    validateInput: nameFault,
  });
  if (name === undefined) return;
  const { text } = await server.execute("scenario", { id, moves, name });
  const document = await vscode.workspace.openTextDocument(source.uri);
  const end = document.lineAt(document.lineCount - 1).range.end;
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, end, (end.character === 0 ? "\n" : "\n\n") + text);
  await vscode.workspace.applyEdit(edit);
  const editor = vscode.window.visibleTextEditors.find((each) => each.document === document);
  const shown = await vscode.window.showTextDocument(document, editor?.viewColumn ?? vscode.ViewColumn.One);
  shown.revealRange(new vscode.Range(end, new vscode.Position(document.lineCount, 0)));
}

export function exportDot(source: vscode.Uri, text: string): Promise<void> {
  return save(source, { text, extension: "dot" });
}

async function save(source: vscode.Uri, { text, extension }: ExportAnswer, suffix = ""): Promise<void> {
  const folder = folderOf(source);
  const target = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, `${fileStem(source)}${suffix}.${extension}`),
    saveLabel: "Export",
  });
  if (!target) return;
  await vscode.workspace.fs.writeFile(target, Buffer.from(text));
  showInformation(`Exported ${fileName(target)}.`, { Open: () => vscode.window.showTextDocument(target) });
}
