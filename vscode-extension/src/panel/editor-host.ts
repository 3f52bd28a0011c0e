// VS Code's side of a panel: its documents, dialogues and settings.

import * as vscode from "vscode";
import { columnOf, fileName, fileStem, folderOf, openDocumentAt, toRange } from "../documents";
import { showInformation } from "../notifications";
import { type Commands, commandFor, type ExportAnswer, type Range, type Result, type Status } from "../protocol";
import type { Server } from "../server";
import type { Choice, Host, Question, QuickFix } from "./host";

export class EditorHost implements Host {
  constructor(
    public source: vscode.Uri,
    private readonly server: Server,
  ) {}

  uri(): string {
    return this.source.toString();
  }

  status(): Status | undefined {
    return this.server.status(this.source);
  }

  takesScenarios(): boolean {
    return openDocumentAt(this.source)?.languageId === "ctlstar";
  }

  execute<Name extends keyof Commands>(name: Name, argument: Commands[Name][0]): Promise<Commands[Name][1]> {
    return this.server.execute(name, argument);
  }

  async runAgain(result: Result): Promise<void> {
    await vscode.commands.executeCommand(commandFor(result), this.source);
  }

  importName(uri: string): string | undefined {
    const file = vscode.Uri.parse(uri);
    return file.toString() === this.uri() ? undefined : fileName(file);
  }

  /** That of the editor, or else that on the disk. */
  async textOf(uri: string): Promise<string | undefined> {
    const file = vscode.Uri.parse(uri);
    const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
    return openDocumentAt(file)?.getText() ?? vscode.workspace.fs.readFile(file).then(decode, () => undefined);
  }

  reveal(uri: string, range: Range): Promise<void> {
    return this.show(vscode.Uri.parse(uri), toRange(range));
  }

  private async show(uri: vscode.Uri, selection: vscode.Range | undefined): Promise<void> {
    const viewColumn = columnOf(uri) ?? columnOf(this.source) ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(uri, { selection, viewColumn });
  }

  async quickFixes(): Promise<QuickFix[]> {
    const actions = await vscode.commands.executeCommand<vscode.CodeAction[]>(
      "vscode.executeCodeActionProvider",
      this.source,
      new vscode.Range(0, 0, openDocumentAt(this.source)?.lineCount ?? 0, 0),
      vscode.CodeActionKind.QuickFix.value,
    );
    return actions.flatMap(({ title, edit }) => (edit ? { title, apply: () => this.apply(edit) } : []));
  }

  private async apply(edit: vscode.WorkspaceEdit): Promise<void> {
    // An edit of an import must not go unseen.
    const [uri, [first] = []] = edit.entries()[0] ?? [];
    if (uri) await this.show(uri, first?.range);
    await vscode.workspace.applyEdit(edit);
  }

  async append(text: string): Promise<void> {
    const document = await vscode.workspace.openTextDocument(this.source);
    const end = document.lineAt(document.lineCount - 1).range.end;
    const edit = new vscode.WorkspaceEdit();
    edit.insert(document.uri, end, text);
    await vscode.workspace.applyEdit(edit);
    const shown = await vscode.window.showTextDocument(document, columnOf(this.source) ?? vscode.ViewColumn.One);
    shown.revealRange(new vscode.Range(end, new vscode.Position(document.lineCount, 0)));
  }

  async setOverride(name: string, value: number): Promise<void> {
    const settings = vscode.workspace.getConfiguration("ctlstar");
    const { globalValue, workspaceValue } = settings.inspect<Record<string, number>>("parameters") ?? {};
    const isGlobal = workspaceValue?.[name] === undefined;
    await settings.update("parameters", { ...(isGlobal ? globalValue : workspaceValue), [name]: value }, isGlobal);
  }

  codeDefaults(): ReturnType<Host["codeDefaults"]> {
    const settings = vscode.workspace.getConfiguration("ctlstar");
    return { name: settings.get("codeName"), monitor: settings.get("monitor") };
  }

  async choose<Item extends Choice>(title: string, items: Item[]): Promise<Item | undefined> {
    return vscode.window.showQuickPick(items, { title });
  }

  async ask(question: Question): Promise<string | undefined> {
    return vscode.window.showInputBox(question);
  }

  inform(message: string): void {
    showInformation(message);
  }

  async save({ text, extension }: ExportAnswer, suffix = ""): Promise<void> {
    const folder = folderOf(this.source);
    const target = await vscode.window.showSaveDialog({
      defaultUri: folder && vscode.Uri.joinPath(folder, `${fileStem(this.source)}${suffix}.${extension}`),
      saveLabel: "Export",
    });
    if (!target) return;
    await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(text));
    showInformation(`Exported ${fileName(target)}.`, { Open: () => vscode.window.showTextDocument(target) });
  }
}
