// Keeps one panel for each specification, for as long as the server keeps what it shows.

import * as vscode from "vscode";
import { isSpecification, onFirstSave, openDocumentAt } from "../documents";
import type { Server } from "../server";
import type { StartLayout } from "./layout/layout";
import { Panel } from "./panel";
import type { PanelResult } from "./presenter";

export class Panels {
  /** By the URI of the specification. */
  private readonly panels = new Map<string, Panel>();
  private readonly activeChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeActive = this.activeChanged.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly startLayout: StartLayout,
  ) {
    context.subscriptions.push(
      server.onStatus(() => this.panels.forEach((panel) => void panel.presenter.updateStaleness())),
      server.onEnded(() => this.panels.forEach((panel) => void panel.frame.dispose())),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.followEdits(document)),
      vscode.workspace.onDidCloseTextDocument((document) => {
        this.panels.get(document.uri.toString())?.frame.dispose();
        this.followEdits(document);
      }),
      onFirstSave((untitled, saved) => this.move(untitled, saved)),
    );
  }

  /** The specification whose panel has the focus. */
  activeSource(): vscode.Uri | undefined {
    return [...this.panels.values()].find((panel) => panel.frame.active)?.source.uri;
  }

  show(uri: vscode.Uri, result: PanelResult): void {
    const source = openDocumentAt(uri);
    if (source) (this.panels.get(uri.toString()) ?? this.open(source)).show(result);
  }

  /** Any specification may be one that a conflict leads into. */
  private followEdits(edited: vscode.TextDocument): void {
    if (isSpecification(edited)) for (const panel of this.panels.values()) void panel.presenter.followEdits();
  }

  private move(from: vscode.Uri, to: vscode.TextDocument): void {
    const panel = this.panels.get(from.toString());
    if (!panel || this.panels.has(to.uri.toString())) return;
    this.panels.delete(from.toString());
    this.panels.set(to.uri.toString(), panel);
    panel.moveTo(to);
  }

  private open(source: vscode.TextDocument): Panel {
    const panel = new Panel(source, this.server, this.startLayout, this.context.extensionUri);
    this.panels.set(source.uri.toString(), panel);
    panel.frame.onDidChangeViewState(() => this.activeChanged.fire());
    panel.frame.onDidDispose(() => {
      this.panels.delete(panel.source.uri.toString());
      this.activeChanged.fire();
    });
    return panel;
  }
}
