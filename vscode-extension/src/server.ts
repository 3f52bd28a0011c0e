// Starts and stops the language server, and carries its commands and notifications.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient";
import { LanguageClient, type ServerOptions, system } from "#system";
import { documentSelector } from "./documents";
import { messageOf } from "./errors";
import { showError } from "./notifications";
import type { Commands, Result, Status } from "./protocol";
import { WasmConnection } from "./wasm/connection";

class Client extends LanguageClient {
  // The extension registers the commands itself, so that they exist while the server is down.
  override registerFeature(feature: lsp.StaticFeature | lsp.DynamicFeature<unknown>): void {
    if ("registrationType" in feature && feature.registrationType.method === lsp.ExecuteCommandRequest.method) return;
    super.registerFeature(feature);
  }

  protected override fillInitializeParams(params: lsp.InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { ctlstar: { status: true, results: true } };
  }
}

export class Server {
  private readonly log = vscode.window.createOutputChannel("ctlstar", { log: true });
  private readonly statuses = new Map<string, Status>();
  private readonly statusChanged = new vscode.EventEmitter<void>();
  private readonly resultArrived = new vscode.EventEmitter<Result>();
  private readonly ended = new vscode.EventEmitter<void>();
  private client: Promise<Client | undefined> = Promise.resolve(undefined);
  /** Set while the server runs in WebAssembly. */
  private wasm: WasmConnection | undefined;

  /** Whether the server failed to start, or has crashed. */
  down = false;
  readonly onStatus = this.statusChanged.event;
  readonly onResult = this.resultArrived.event;
  /** The server is gone, and with it every machine that it kept. */
  readonly onEnded = this.ended.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (this.statuses.delete(document.uri.toString())) this.statusChanged.fire();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("ctlstar.serverPath")) this.restart();
      }),
    );
  }

  status(uri: vscode.Uri): Status | undefined {
    return this.statuses.get(uri.toString());
  }

  /** Starts the server, after ending the one that runs. */
  restart(): void {
    this.client = this.stop().then(() => this.start());
  }

  async stop(): Promise<void> {
    const client = await this.client;
    if (!client?.isRunning()) return;
    await client.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
    this.forget();
  }

  async execute<Name extends keyof Commands>(
    name: Name,
    argument: Commands[Name][0],
    token?: vscode.CancellationToken,
  ): Promise<Commands[Name][1]> {
    const client = await this.client;
    if (!client?.isRunning()) throw new Error('The ctlstar server is not running. Run "CTL*: Restart the Server".');
    const request = { command: `ctlstar.${name}`, arguments: [argument] };
    const send = () => client.sendRequest(lsp.ExecuteCommandRequest.type, request, token);
    return this.wasm ? this.wasm.withFiles(name, argument, send) : send();
  }

  private async start(): Promise<Client | undefined> {
    this.down = false;
    try {
      const client = this.createClient(await this.serverOptions());
      await client.start();
      return client;
    } catch (error) {
      this.fail(messageOf(error), {
        "Open Settings": () => vscode.commands.executeCommand("workbench.action.openSettings", "ctlstar.serverPath"),
      });
      return undefined;
    }
  }

  private async serverOptions(): Promise<ServerOptions> {
    const executable = await system.findExecutable(this.context, this.log);
    if (executable) return executable;
    const wasm = await WasmConnection.start(this.context, this.log);
    this.wasm = wasm;
    return () => wasm.transports();
  }

  private createClient(server: ServerOptions): Client {
    const client = new Client("ctlstar", "ctlstar", server, {
      documentSelector: documentSelector(),
      outputChannel: this.log,
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      initializationOptions: () => vscode.workspace.getConfiguration().get("ctlstar"),
      synchronize: { configurationSection: "ctlstar" },
      errorHandler: {
        error: () => ({ action: lsp.ErrorAction.Continue, handled: true }),
        closed: () => {
          this.fail("The ctlstar server stopped unexpectedly. Restart it; if it stops again, the log may say why.", {
            Restart: () => this.restart(),
            "Show Log": () => this.log.show(),
          });
          return { action: lsp.CloseAction.DoNotRestart, handled: true };
        },
      },
    });
    client.onNotification("ctlstar/status", (status: Status) => {
      // The server may percent-encode a URI differently.
      this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
      this.statusChanged.fire();
    });
    client.onNotification("ctlstar/result", (result: Result) => this.resultArrived.fire(result));
    return client;
  }

  private fail(message: string, actions: Record<string, () => unknown>): void {
    this.down = true;
    this.log.error(message);
    this.forget();
    showError(message, actions);
  }

  private forget(): void {
    this.wasm?.dispose();
    this.wasm = undefined;
    this.statuses.clear();
    this.ended.fire();
    this.statusChanged.fire();
  }
}

/** Whether a command failed only because the user stopped it, or started another. */
export function wasStopped(error: unknown): boolean {
  return error instanceof lsp.ResponseError && error.code === lsp.LSPErrorCodes.RequestCancelled;
}
