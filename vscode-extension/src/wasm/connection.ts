// The server in WebAssembly, with the files that go in and out of its memory.

import * as vscode from "vscode";
import type { MessageTransports } from "vscode-languageclient";
import { system } from "#system";
import { type LanguageServer, startServerOn } from "../../../browser/src/server";
import { Mirror } from "./mirror";
import { transportsTo } from "./transports";

/** Of the files that the server writes, such as the library that a definition leads into. */
const serverScheme = "ctlstar-server";
/** The server starts without the files that take longer. It notices each as it comes. */
const patienceForFilesMs = 3000;

export class WasmConnection implements vscode.Disposable {
  private readonly mirror: Mirror;
  private readonly contents: vscode.Disposable;

  private constructor(private readonly server: LanguageServer) {
    this.mirror = new Mirror(server);
    this.contents = vscode.workspace.registerTextDocumentContentProvider(serverScheme, {
      provideTextDocumentContent: async (uri) => new TextDecoder().decode(await server.readFile(uri.toString())),
    });
  }

  static async start(context: vscode.ExtensionContext, log: vscode.LogOutputChannel): Promise<WasmConnection> {
    const platform = await system.platform(vscode.Uri.joinPath(context.extensionUri, "dist", "wasm")).catch(() => {
      throw new Error("This package of ctlstar has no WebAssembly server. Install one that scripts/release has built.");
    });
    const server = startServerOn(platform);
    server.onCrash((reason) => log.error(reason));
    return new WasmConnection(server);
  }

  async transports(): Promise<MessageTransports> {
    const transports = transportsTo(this.server);
    await Promise.race([this.mirror.addAll(), new Promise((resolve) => setTimeout(resolve, patienceForFilesMs))]);
    return transports;
  }

  /** Runs a command, with the files that its argument names in the server's memory. */
  async withFiles<Answer>(name: string, argument: object, run: () => Promise<Answer>): Promise<Answer> {
    const { uri, log } = argument as { uri?: string; log?: string };
    if (name === "import" && uri) {
      await Promise.all([this.mirror.addFolderOf(vscode.Uri.parse(uri)), this.mirror.copy(vscode.Uri.parse(uri))]);
    }
    if (!log) return run();
    await this.mirror.copy(vscode.Uri.parse(log));
    return run().finally(() => this.mirror.set(vscode.Uri.parse(log), undefined));
  }

  dispose(): void {
    for (const part of [this.mirror, this.contents, this.server]) part.dispose();
  }
}
