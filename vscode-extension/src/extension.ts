// The entry point: wires the server to the views.

import * as vscode from "vscode";
import { system } from "#system";
import { registerCommands } from "./commands";
import { keepLensesCurrent } from "./lenses";
import { LtlDocuments } from "./ltl-documents";
import { LogPanel } from "./panel/log-panel";
import { Panels } from "./panel/panels";
import { showResult } from "./results";
import { Server } from "./server";
import { showStatusBar } from "./status-bar";
import { Testing } from "./testing";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const layout = await system.layout(vscode.Uri.joinPath(context.extensionUri, "dist"));
  server = new Server(context);
  server.restart();
  const panels = new Panels(context, server, layout);
  const ltl = new LtlDocuments(context, server);
  const logs = new LogPanel(context, server);
  context.subscriptions.push(server.onResult((result) => showResult(result, panels, ltl, logs)));
  registerCommands(context, server, panels, new Testing(context, server));
  keepLensesCurrent(context, server);
  showStatusBar(context, server, panels);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
