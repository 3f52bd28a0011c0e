// Checks a recorded run, and shows each failure as a waveform.

import * as vscode from "vscode";
import { folderOf } from "../documents";
import type { LogAnswer } from "../protocol";
import type { Server } from "../server";
import { EditorHost } from "./editor-host";
import { createFrame } from "./frame";
import { logExtensions, verifyLog } from "./log";
import type { LogView } from "./messages";

export async function checkLog(source: vscode.Uri, server: Server): Promise<void> {
  const [log] =
    (await vscode.window.showOpenDialog({
      title: "Check a Log",
      defaultUri: folderOf(source),
      filters: { Logs: logExtensions },
      openLabel: "Check",
    })) ?? [];
  if (!log) return;
  await verifyLog(new EditorHost(source, server), log.toString());
}

/** There is one panel, which shows the last log. */
export class LogPanel {
  private shown?: { frame: vscode.WebviewPanel; source: vscode.Uri; answer: LogAnswer };

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    context.subscriptions.push(server.onStatus(() => this.send()));
  }

  show(source: vscode.Uri, answer: LogAnswer): void {
    this.shown?.frame.dispose();
    const frame = createFrame(source, this.context.extensionUri, "log");
    frame.title = `Log: ${answer.log}`;
    frame.webview.onDidReceiveMessage(() => this.send());
    frame.onDidDispose(() => {
      if (this.shown?.frame === frame) this.shown = undefined;
    });
    this.shown = { frame, source, answer };
  }

  private send(): void {
    if (!this.shown) return;
    const { frame, source, answer } = this.shown;
    const view: LogView = { answer, stale: this.server.status(source)?.meaning !== answer.meaning };
    void frame.webview.postMessage(view);
  }
}
