// "Import a Spectra or Slugs File": the result in an unsaved editor, or the errors in the source.

import * as vscode from "vscode";
import { fileName, openDocumentAt, showUnsaved, toRange } from "./documents";
import { showError, showInformation } from "./notifications";
import type { ImportError } from "./protocol";
import type { Server } from "./server";

const foreignExtension = /\.(spectra|structuredslugs)$/i;

/** The file in the active editor, if it can be imported, or else one that the user picks. */
async function chooseSource(): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document.uri;
  if (active && foreignExtension.test(active.path)) return active;
  const filters = { "Spectra and Slugs": ["spectra", "structuredslugs"] };
  return (await vscode.window.showOpenDialog({ title: "Import", openLabel: "Import", filters }))?.[0];
}

function locationOf({ uri, range }: ImportError): vscode.Location {
  return new vscode.Location(vscode.Uri.parse(uri), toRange(range));
}

export class Importer {
  private readonly errors = vscode.languages.createDiagnosticCollection("ctlstar import");

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    // Nothing keeps the errors up to date, so an edit ends them.
    const forget = vscode.workspace.onDidChangeTextDocument(({ document }) => this.errors.delete(document.uri));
    context.subscriptions.push(this.errors, forget);
  }

  async run(given: vscode.Uri | undefined): Promise<void> {
    const source = given ?? (await chooseSource());
    if (!source) return;
    const text = openDocumentAt(source)?.getText();
    const answer = await this.server.execute("import", { uri: source.toString(), text });
    this.errors.clear();
    if (answer.text === null) return this.showErrors(source, answer.errors);
    await showUnsaved(source.with({ path: source.path.replace(foreignExtension, ".ctls") }), answer.text);
    showInformation(`Imported ${fileName(source)}: ${answer.remarks.join("; ")}.`);
  }

  private async showErrors(source: vscode.Uri, errors: ImportError[]): Promise<void> {
    const [first] = errors;
    if (!first) return;
    const entries = errors.map((error): [vscode.Uri, vscode.Diagnostic[]] => {
      const { uri, range } = locationOf(error);
      return [uri, [new vscode.Diagnostic(range, error.message)]];
    });
    this.errors.set(entries);
    const { uri, range } = locationOf(first);
    await vscode.window.showTextDocument(uri, { selection: range });
    showError(`Cannot import ${fileName(source)}: ${first.message}`);
  }
}
