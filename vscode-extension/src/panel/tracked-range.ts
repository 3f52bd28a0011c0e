// A range of a document that moves with its text.

import * as vscode from "vscode";

export class TrackedRange {
  private start: number;
  private end: number;

  constructor(
    private readonly document: vscode.TextDocument,
    range: vscode.Range,
  ) {
    this.start = document.offsetAt(range.start);
    this.end = document.offsetAt(range.end);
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
