// Keeps the user's work in the browser. Each tab remembers its own text for a reload, and writes to one draft, which
// outlives it. A tab never overwrites a draft that another has changed: it goes on in a copy.

import { keys, read, write } from "../storage";
import { isOwn, isSame, isWork, type Work } from "./work";

export interface Draft extends Work {
  key: string;
  /** When it was last opened or changed, in milliseconds since 1970. */
  time: number;
}

const folder = "draft/";

function draftAt(key: string): Draft | undefined {
  const stored = read("localStorage", key);
  return isWork(stored) ? { time: 0, ...stored, key } : undefined;
}

export class Drafts {
  /** This tab's, as it last wrote it. */
  private own: Draft | undefined;

  constructor() {
    window.addEventListener("storage", () => {
      if (this.own && !this.isIntact()) this.store(this.own, this.own.time);
    });
  }

  /** The newest first. */
  list(): Draft[] {
    const drafts = keys("localStorage").flatMap((key) => (key.startsWith(folder) && draftAt(key)) || []);
    return drafts.sort((one, other) => other.time - one.time);
  }

  /** What this tab showed before a reload, or else the newest draft. */
  last(): Work | undefined {
    const shown = read("sessionStorage", "shown");
    return isWork(shown) ? shown : this.list()[0];
  }

  /** Leaves this tab's draft as it is. What is kept next is other work. */
  leave(): void {
    this.own = undefined;
  }

  /** Says whether the work is safe. */
  keep(work: Work): boolean {
    // After a failure, a reload must not bring an older text back in place of the draft.
    if (!write("sessionStorage", "shown", work)) write("sessionStorage", "shown", undefined);
    return !isOwn(work) || this.store(work, Date.now());
  }

  /** Changes a draft that is not in the editor, or adds one. */
  put({ name, text }: Work, key = this.keyFor({ name, text })): boolean {
    return write("localStorage", key, { name, text, time: Date.now() });
  }

  remove({ key }: Draft): void {
    write("localStorage", key, undefined);
  }

  isOpen({ key }: Draft): boolean {
    return key === this.own?.key;
  }

  private isIntact(): boolean {
    return this.own !== undefined && isSame(draftAt(this.own.key), this.own);
  }

  private keyFor(work: Work): string {
    const equal = this.list().find((draft) => isSame(draft, work));
    return equal?.key ?? folder + crypto.getRandomValues(new Uint32Array(2)).join("-");
  }

  private store({ name, text }: Work, time: number): boolean {
    const key = this.own && this.isIntact() ? this.own.key : this.keyFor({ name, text });
    const isStored = write("localStorage", key, { name, text, time });
    if (isStored) this.own = { name, text, time, key };
    return isStored;
  }
}
