// The panel beside one specification in VS Code: a presenter in a webview.

import type * as vscode from "vscode";
import { fileName } from "../documents";
import type { Server } from "../server";
import { EditorHost } from "./editor-host";
import { createFrame } from "./frame";
import type { StartLayout } from "./layout/layout";
import type { Action } from "./messages";
import { type PanelResult, Presenter } from "./presenter";

export class Panel {
  readonly frame: vscode.WebviewPanel;
  readonly presenter: Presenter;
  private readonly host: EditorHost;
  private title = "";

  constructor(
    public source: vscode.TextDocument,
    server: Server,
    startLayout: StartLayout,
    extension: vscode.Uri,
  ) {
    this.frame = createFrame(source.uri, extension);
    this.host = new EditorHost(source.uri, server);
    this.presenter = new Presenter(this.host, startLayout, (update) => {
      if ("replace" in update) this.retitle(update.replace.title);
      void this.frame.webview.postMessage(update);
    });
    this.frame.onDidDispose(() => this.presenter.clear());
    this.frame.webview.onDidReceiveMessage((action: Action) => this.presenter.receive(action));
  }

  show(result: PanelResult): void {
    this.frame.reveal(this.frame.viewColumn, true);
    this.presenter.show(result);
  }

  /** The specification has been saved as another document. */
  moveTo(source: vscode.TextDocument): void {
    this.source = source;
    this.host.source = source.uri;
    this.retitle(this.title);
  }

  private retitle(title: string): void {
    this.title = title;
    this.frame.title = `${title}: ${fileName(this.source.uri)}`;
  }
}
