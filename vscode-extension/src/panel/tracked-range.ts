// A range of a document that moves with its text.

import * as vscode from "vscode";
import type { Position } from "../protocol";

export class TrackedRange {
  private start: number;
  private end: number;

  constructor(
    private readonly document: vscode.TextDocument,
    range: { start: Position; end: Position },
  ) {
    const offset = ({ line, character }: Position): number => document.offsetAt(new vscode.Position(line, character));
    this.start = offset(range.start);
    this.end = offset(range.end);
  }

  range(): vscode.Range {
    return new vscode.Range(this.document.positionAt(this.start), this.document.positionAt(this.end));
  }

  follow(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const { rangeOffset, rangeLength, text } of changes) {
      const move = (offset: number): number =>
        offset >= rangeOffset + rangeLength ? offset + text.length - rangeLength : Math.min(offset, rangeOffset);
      this.start = move(this.start);
      this.end = move(this.end);
    }
  }
}
