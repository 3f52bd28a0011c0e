// The panel beside one specification: holds the result that is shown, and answers the webview.

import * as vscode from "vscode";
import { columnOf, fileName } from "../documents";
import { messageOf } from "../notifications";
import type { Handle, Move, Result } from "../protocol";
import type { Server } from "../server";
import { exportDot, exportHandle } from "./export";
import { createFrame } from "./frame";
import { type Layout, maxDrawnStates, tooLarge } from "./layout";
import type { Action, ConflictLink, Picture, Update, View } from "./messages";
import { TrackedRange } from "./tracked-range";

export type PanelResult = Exclude<Result, { command: "ctlstar.translate" }>;

/** One result, and what the user has done with it. */
interface Shown {
  message: PanelResult;
  view: View;
  conflict: (Omit<ConflictLink, "line"> & { place: TrackedRange })[];
  moves: Move[];
  /** Moves are made in the order of the clicks, each from the position that the last one reached. */
  lastMove: Promise<void>;
}

let nextSerial = 0;

function firstView(message: PanelResult): View {
  const blank = { serial: nextSerial++, stale: false, conflict: [], witnesses: [], canUndo: false, error: null };
  if (message.command === "ctlstar.draw") {
    const summary = "The alternating hesitant tree automaton of the specification.";
    return { ...blank, title: "AHT", summary, picture: { kind: "pending" } };
  }
  const { verdict, summary, handle, text, ways_out } = message.result;
  return {
    ...blank,
    title: verdict === "UNREALIZABLE" ? "Conflict" : "Machine",
    verdict,
    summary,
    handle: handle ?? undefined,
    waysOut: ways_out,
    // The first line is the verdict, which the header shows.
    report: text?.replace(/^.*\n+/, ""),
    picture: handle ? { kind: "pending" } : { kind: "missing", reason: "There is no strategy to draw." },
  };
}

export class Panel {
  readonly frame: vscode.WebviewPanel;
  private shown: Shown | undefined;

  constructor(
    readonly source: vscode.TextDocument,
    private readonly server: Server,
    private readonly layout: Layout,
    extension: vscode.Uri,
  ) {
    this.frame = createFrame(source.uri, extension);
    this.frame.onDidDispose(() => {
      this.shown = undefined;
    });
    this.frame.webview.onDidReceiveMessage((action: Action) => {
      const shown = this.shown;
      if (shown) void this.attempt(shown, () => this.act(shown, action));
    });
  }

  show(message: PanelResult): void {
    const core = message.command === "ctlstar.draw" ? [] : (message.result.core ?? []);
    const shown: Shown = {
      message,
      view: firstView(message),
      conflict: core.map(({ name, text, range }) => ({ name, text, place: new TrackedRange(this.source, range) })),
      moves: [],
      lastMove: Promise.resolve(),
    };
    Object.assign(shown.view, { stale: this.isStale(shown), conflict: links(shown) });
    this.shown = shown;
    this.frame.title = `${shown.view.title}: ${fileName(this.source.uri)}`;
    this.frame.reveal(this.frame.viewColumn, true);
    this.post({ replace: shown.view });

    void this.picture(shown).then((picture) => this.update(shown, { picture }));
    const handle = shown.view.handle;
    if (handle) this.play(shown, handle, () => []);
    if (handle?.subject === "machine") {
      void this.attempt(shown, async () =>
        this.update(shown, await this.server.execute("witnesses", { id: handle.id })),
      );
    }
  }

  updateStaleness(): void {
    if (this.shown) this.update(this.shown, { stale: this.isStale(this.shown) });
  }

  /** Keeps the conflict's links on their properties. */
  follow(edit: vscode.TextDocumentChangeEvent): void {
    if (!this.shown?.conflict.length) return;
    for (const { place } of this.shown.conflict) place.follow(edit.contentChanges);
    this.update(this.shown, { conflict: links(this.shown) });
  }

  private isStale({ message }: Shown): boolean {
    return this.server.status(this.source.uri)?.meaning !== message.result.meaning;
  }

  private async picture({ message, view: { handle, picture } }: Shown): Promise<Picture> {
    try {
      if (message.command === "ctlstar.draw") return await this.layout.draw(message.result.dot);
      if (!handle) return picture;
      if (handle.states > maxDrawnStates) return tooLarge;
      return await this.layout.draw((await this.server.execute("export", { id: handle.id, to: "dot" })).text);
    } catch (error) {
      return { kind: "missing", reason: messageOf(error) };
    }
  }

  private async act(shown: Shown, action: Action): Promise<void> {
    const { message, view } = shown;
    const { uri } = this.source;
    switch (action.kind) {
      case "ready":
        return this.post({ replace: view });
      case "refresh":
        return vscode.commands.executeCommand(message.command, uri);
      case "export":
        if (message.command === "ctlstar.draw") return exportDot(uri, message.result.dot);
        return view.handle && exportHandle(uri, this.server, view.handle);
      case "reveal": {
        const selection = shown.conflict[action.entry]?.place.range();
        await vscode.window.showTextDocument(this.source, {
          selection,
          viewColumn: columnOf(uri) ?? vscode.ViewColumn.One,
        });
        return;
      }
      case "move":
        return view.handle && this.play(shown, view.handle, (moves) => [...moves, action.move]);
      case "undo":
        return view.handle && this.play(shown, view.handle, (moves) => moves.slice(0, -1));
      case "reset":
        return view.handle && this.play(shown, view.handle, () => []);
    }
  }

  private play(shown: Shown, { id }: Handle, change: (moves: Move[]) => Move[]): void {
    shown.lastMove = shown.lastMove.then(() =>
      this.attempt(shown, async () => {
        const moves = change(shown.moves);
        const position = await this.server.execute("play", { id, moves });
        shown.moves = moves;
        this.update(shown, { position, canUndo: moves.length > 0, error: null });
      }),
    );
  }

  private async attempt(shown: Shown, work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => this.update(shown, { error: messageOf(error) }));
  }

  /** Does nothing if another result has taken the place of `shown`. */
  private update(shown: Shown, merge: Partial<View>): void {
    if (shown !== this.shown) return;
    Object.assign(shown.view, merge);
    this.post({ merge });
  }

  private post(update: Update): void {
    void this.frame.webview.postMessage(update);
  }
}

function links({ conflict }: Shown): ConflictLink[] {
  return conflict.map(({ name, text, place }) => ({ name, text, line: place.range().start.line + 1 }));
}
