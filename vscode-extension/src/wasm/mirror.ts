// Keeps a copy of the specifications in the memory of a server that cannot read them itself.

import * as vscode from "vscode";
import type { LanguageServer } from "../../../browser/src/server";
import { isSpecification } from "../documents";

const readable = /\.(ctls|tlsf|spectra|structuredslugs)$/i;
/** A folder may be a whole repository on another machine, so the search ends after this many, nearest first. */
const mostFolders = 2000;
const skipped = /^(\..*|node_modules|target)$/;

export class Mirror implements vscode.Disposable {
  private readonly roots = new Map<string, Promise<void>>();
  private readonly subscriptions: vscode.Disposable[];
  /** The last change of each file. A read that another has overtaken is dropped. */
  private readonly changes = new Map<string, symbol>();

  constructor(private readonly server: LanguageServer) {
    this.subscriptions = [
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.addAll()),
      vscode.workspace.onDidOpenTextDocument(() => this.addAll()),
      // Not every file system reports changes.
      vscode.workspace.onDidSaveTextDocument((document) => {
        if (readable.test(document.uri.path)) this.set(document.uri, new TextEncoder().encode(document.getText()));
      }),
    ];
  }

  /** The workspace, and the folder of each open specification outside it. */
  async addAll(): Promise<void> {
    const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => this.add(uri));
    const saved = vscode.workspace.textDocuments.filter((own) => isSpecification(own) && !own.isUntitled);
    await Promise.all([...folders, ...saved.map(({ uri }) => this.addFolderOf(uri))]);
  }

  addFolderOf(file: vscode.Uri): Promise<void> {
    return this.add(vscode.workspace.getWorkspaceFolder(file)?.uri ?? vscode.Uri.joinPath(file, ".."));
  }

  /** One that cannot be read is removed, and the server then says that it is missing. */
  async copy(file: vscode.Uri): Promise<void> {
    const change = Symbol();
    this.changes.set(file.toString(), change);
    const bytes = await Promise.resolve(vscode.workspace.fs.readFile(file)).catch(() => undefined);
    if (this.changes.get(file.toString()) === change) this.set(file, bytes);
  }

  set(file: vscode.Uri, bytes: Uint8Array | undefined): void {
    this.changes.delete(file.toString());
    if (bytes) this.server.writeFile(file.toString(), bytes);
    else this.server.removeFile(file.toString());
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private add(root: vscode.Uri): Promise<void> {
    const known = this.roots.get(root.toString());
    if (known) return known;
    // Moving or deleting a folder is one event, for the folder alone.
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(root, "**"));
    const isSkipped = (uri: vscode.Uri): boolean =>
      uri.path
        .slice(root.path.length)
        .split("/")
        .some((name) => skipped.test(name));
    watcher.onDidCreate((uri) => (readable.test(uri.path) ? this.copy(uri) : isSkipped(uri) || this.copyFolder(uri)));
    watcher.onDidChange((uri) => readable.test(uri.path) && this.copy(uri));
    watcher.onDidDelete((uri) => this.set(uri, undefined));
    this.subscriptions.push(watcher);
    const copying = this.copyFolder(root);
    this.roots.set(root.toString(), copying);
    return copying;
  }

  private async copyFolder(root: vscode.Uri): Promise<void> {
    let [level, left] = [[root], mostFolders];
    while (level.length > 0) {
      left -= level.length;
      level = (await Promise.all(level.map((folder) => this.copyFilesIn(folder)))).flat().slice(0, left);
    }
  }

  /** Returns the folders in it. */
  private async copyFilesIn(folder: vscode.Uri): Promise<vscode.Uri[]> {
    const entries = await Promise.resolve(vscode.workspace.fs.readDirectory(folder)).catch(() => []);
    const those = (isWanted: (name: string, type: vscode.FileType) => boolean): vscode.Uri[] =>
      entries.filter(([name, type]) => isWanted(name, type)).map(([name]) => vscode.Uri.joinPath(folder, name));
    await Promise.all(those((name) => readable.test(name)).map((file) => this.copy(file)));
    return those((name, type) => type === vscode.FileType.Directory && !skipped.test(name));
  }
}
