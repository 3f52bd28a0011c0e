// Places in a text, as LSP and as CodeMirror count them. Both count UTF-16 units.

import type { Text } from "@codemirror/state";
import type { Position, Range } from "vscode-languageserver-protocol";

export interface Span {
  from: number;
  to: number;
}

/** A position past the end of its line, or of the text, is that end. */
export function offsetOf(text: Text, { line, character }: Position): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

export function spanOf(text: Text, { start, end }: Range): Span {
  return { from: offsetOf(text, start), to: offsetOf(text, end) };
}

export function positionOf(text: Text, offset: number): Position {
  const { number, from } = text.lineAt(offset);
  return { line: number - 1, character: offset - from };
}

export function rangeOf(text: Text, { from, to }: Span): Range {
  return { start: positionOf(text, from), end: positionOf(text, to) };
}
