// The places of a conflict, which follow the edits, and its ways out.

import * as vscode from "vscode";
import { columnOf, fileName, openDocumentAt } from "../documents";
import type { ConflictEntry } from "../protocol";
import type { ConflictLink } from "./messages";
import { TrackedRange } from "./tracked-range";

interface Row {
  link: Omit<ConflictLink, "line">;
  /** The imported file that holds it. */
  file: vscode.Uri | undefined;
  /** As the server gave it, until the file has been read. */
  place: TrackedRange | vscode.Range;
}

export class Conflict {
  private readonly rows: Row[];

  /** The instances of one piece of source share a row. */
  constructor(
    public source: vscode.TextDocument,
    entries: ConflictEntry[],
  ) {
    const rows = new Map<string, Row>();
    for (const entry of entries) {
      const { start, end } = entry.range;
      const range = new vscode.Range(start.line, start.character, end.line, end.character);
      const uri = vscode.Uri.parse(entry.uri);
      const isOwn = uri.toString() === source.uri.toString();
      const [, name, instance] = /^(.*?)(?:\[(.*)\])?$/s.exec(entry.name ?? "") ?? [];
      const key = JSON.stringify([entry.uri, entry.range]);
      const row = rows.get(key) ?? {
        link: { name: name || null, source: entry.source, instances: [], file: isOwn ? undefined : fileName(uri) },
        file: isOwn ? undefined : uri,
        place: range,
      };
      if (instance && !row.link.instances.includes(instance)) row.link.instances.push(instance);
      rows.set(key, row);
    }
    this.rows = [...rows.values()];
  }

  links(): ConflictLink[] {
    return this.rows.map((row) => ({ ...row.link, line: rangeOf(row).start.line + 1 }));
  }

  /** Moves each place to where its text is now. */
  async follow(): Promise<void> {
    for (const row of this.rows) {
      const text = await textOf(row.file ?? this.source.uri);
      if (text === undefined) continue;
      if (row.place instanceof TrackedRange) row.place.follow(text);
      else row.place = new TrackedRange(text, row.place);
    }
  }

  async reveal(entry: number): Promise<void> {
    await this.follow();
    const row = this.rows[entry];
    if (row) await this.show(row.file ?? this.source.uri, rangeOf(row));
  }

  private async show(uri: vscode.Uri, selection: vscode.Range | undefined): Promise<void> {
    const viewColumn = columnOf(uri) ?? columnOf(this.source.uri) ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(uri, { selection, viewColumn });
  }

  /** Applies the quick fix, whose edits fit the text as it is now. */
  async takeWayOut(title: string): Promise<void> {
    const whole = new vscode.Range(0, 0, this.source.lineCount, 0);
    const fixes = await vscode.commands.executeCommand<vscode.CodeAction[]>(
      "vscode.executeCodeActionProvider",
      this.source.uri,
      whole,
      vscode.CodeActionKind.QuickFix.value,
    );
    const edit = fixes.find((fix) => fix.title === title || fix.title.startsWith(`${title}, but `))?.edit;
    if (!edit) throw new Error("This way out no longer fits the text. Run the command again.");
    // An edit of an import must not go unseen.
    const [uri, [first] = []] = edit.entries()[0] ?? [];
    if (uri) await this.show(uri, first?.range);
    await vscode.workspace.applyEdit(edit);
  }
}

/** That of the editor, or else that on the disk. */
async function textOf(uri: vscode.Uri): Promise<string | undefined> {
  const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
  return openDocumentAt(uri)?.getText() ?? vscode.workspace.fs.readFile(uri).then(decode, () => undefined);
}

function rangeOf({ place }: Row): vscode.Range {
  return place instanceof TrackedRange ? place.range() : place;
}

/** The way out for a parameter that the settings override, where an edit of the file would change nothing. */
export async function setOverride(name: string, value: number): Promise<void> {
  const settings = vscode.workspace.getConfiguration("ctlstar");
  const { globalValue, workspaceValue } = settings.inspect<Record<string, number>>("parameters") ?? {};
  const isGlobal = workspaceValue?.[name] === undefined;
  await settings.update("parameters", { ...(isGlobal ? globalValue : workspaceValue), [name]: value }, isGlobal);
}
