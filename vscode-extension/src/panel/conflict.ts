// The places of a conflict, which follow the edits, and its ways out.

import type { ConflictEntry, Range } from "../protocol";
import type { Host } from "./host";
import type { ConflictLink } from "./messages";
import { TrackedRange } from "./tracked-range";

interface Row {
  link: Omit<ConflictLink, "line">;
  /** Of the imported file that holds it. */
  uri: string | undefined;
  /** As the server gave it, until the file has been read. */
  place: TrackedRange | Range;
}

export class Conflict {
  private readonly rows: Row[];

  /** The instances of one piece of source share a row. */
  constructor(
    private readonly host: Host,
    entries: ConflictEntry[],
  ) {
    const rows = new Map<string, Row>();
    for (const entry of entries) {
      const file = host.importName(entry.uri);
      const [, name, instance] = /^(.*?)(?:\[(.*)\])?$/s.exec(entry.name ?? "") ?? [];
      const key = JSON.stringify([entry.uri, entry.range]);
      const row = rows.get(key) ?? {
        link: { name: name || null, source: entry.source, instances: [], file },
        uri: file === undefined ? undefined : entry.uri,
        place: entry.range,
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
      const text = await this.host.textOf(row.uri ?? this.host.uri());
      if (text === undefined) continue;
      if (row.place instanceof TrackedRange) row.place.follow(text);
      else row.place = new TrackedRange(text, row.place);
    }
  }

  async reveal(entry: number): Promise<void> {
    await this.follow();
    const row = this.rows[entry];
    if (row) await this.host.reveal(row.uri ?? this.host.uri(), rangeOf(row));
  }

  /** Applies the quick fix, whose edits fit the text as it is now. */
  async takeWayOut(title: string): Promise<void> {
    const fixes = await this.host.quickFixes();
    const fix = fixes.find((each) => each.title === title || each.title.startsWith(`${title}, but `));
    if (!fix) throw new Error("This way out no longer fits the text. Run the command again.");
    await fix.apply();
  }
}

function rangeOf({ place }: Row): Range {
  return place instanceof TrackedRange ? place.range() : place;
}
