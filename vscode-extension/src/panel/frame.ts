// The webview panel itself: its page, and what that page may load.

import * as vscode from "vscode";
import { columnBeside } from "../documents";

/** `bundle` names its script and its style sheet. */
export function createFrame(source: vscode.Uri, extension: vscode.Uri, bundle = "webview"): vscode.WebviewPanel {
  const dist = vscode.Uri.joinPath(extension, "dist");
  const frame = vscode.window.createWebviewPanel(
    bundle === "log" ? "ctlstar.log" : "ctlstar.result",
    "",
    { viewColumn: columnBeside(source), preserveFocus: true },
    { enableScripts: true, enableForms: false, retainContextWhenHidden: true, localResourceRoots: [dist] },
  );
  frame.iconPath = {
    light: vscode.Uri.joinPath(extension, "media", "file-light.svg"),
    dark: vscode.Uri.joinPath(extension, "media", "file-dark.svg"),
  };
  const asset = (name: string): vscode.Uri => frame.webview.asWebviewUri(vscode.Uri.joinPath(dist, name));
  const nonce = crypto.randomUUID();
  // No text of the user's goes into this page: it arrives in messages, and is set as text.
  frame.webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="UTF-8">
  <meta http-equiv="Content-Security-Policy"
    content="default-src 'none'; base-uri 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" nonce="${nonce}" href="${asset(`${bundle}.css`)}">
</head>
<body class="panel-frame"><script nonce="${nonce}" src="${asset(`${bundle}.js`)}"></script></body>
</html>`;
  return frame;
}
