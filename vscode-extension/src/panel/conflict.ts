// The places of a conflict, which follow the edits, and its ways out.

import * as vscode from "vscode";
import { columnOf, fileName } from "../documents";
import type { ConflictEntry } from "../protocol";
import type { ConflictLink } from "./messages";
import { TrackedRange } from "./tracked-range";

interface Row {
  link: Omit<ConflictLink, "line">;
  uri: vscode.Uri;
  /** In the specification itself, it moves with its text. */
  place: TrackedRange | vscode.Range;
}

export class Conflict {
  private readonly rows: Row[];

  /** The instances of one piece of source share a row. */
  constructor(
    private readonly source: vscode.TextDocument,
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
        uri,
        place: isOwn ? new TrackedRange(source, range) : range,
      };
      if (instance && !row.link.instances.includes(instance)) row.link.instances.push(instance);
      rows.set(key, row);
    }
    this.rows = [...rows.values()];
  }

  links(): ConflictLink[] {
    return this.rows.map((row) => ({ ...row.link, line: rangeOf(row).start.line + 1 }));
  }

  follow(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const { place } of this.rows) if (place instanceof TrackedRange) place.follow(changes);
  }

  async reveal(entry: number): Promise<void> {
    const row = this.rows[entry];
    const viewColumn = columnOf(this.source.uri) ?? vscode.ViewColumn.One;
    if (row) await vscode.window.showTextDocument(row.uri, { selection: rangeOf(row), viewColumn });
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
    if (!edit)
      throw new Error("This way out is in an imported file, or no longer fits the text. Make the edit by hand.");
    await vscode.workspace.applyEdit(edit);
  }
}

function rangeOf({ place }: Row): vscode.Range {
  return place instanceof TrackedRange ? place.range() : place;
}
