// A range that stays on its text, whether the file is edited, reverted or changed on the disk.

import type { Range } from "../protocol";

const lineEnds = /\r\n?|\n/g;

export class TrackedRange {
  private start: number;
  private end: number;

  constructor(
    private text: string,
    range: Range,
  ) {
    const lineStarts = [0, ...Array.from(text.matchAll(lineEnds), (end) => end.index + end[0].length)];
    const offset = ({ line, character }: Range["start"]): number => (lineStarts[line] ?? text.length) + character;
    this.start = offset(range.start);
    this.end = offset(range.end);
  }

  range(): Range {
    const position = (offset: number): Range["start"] => {
      const lines = this.text.slice(0, offset).split(lineEnds);
      return { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 };
    };
    return { start: position(this.start), end: position(this.end) };
  }

  /** Moves to a new text of the file. It differs from the last between a common head and a common tail. */
  follow(text: string): void {
    const old = this.text;
    this.text = text;
    const shorter = Math.min(old.length, text.length);
    let head = 0;
    while (head < shorter && old[head] === text[head]) head++;
    let tail = 0;
    while (tail < shorter - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    if (this.end <= head) return;

    const growth = text.length - old.length;
    const quote = old.slice(this.start, this.end);
    const found =
      this.start >= old.length - tail ? this.start + growth : text.indexOf(quote, Math.min(this.start, head));
    if (found >= 0) {
      this.start = found;
      this.end = found + quote.length;
    } else {
      this.start = Math.min(this.start, head);
      this.end = Math.max(this.end + growth, text.length - tail);
    }
  }
}
