// One life of the language server in its workers, and the LSP client that speaks to it.

import { LSPClient } from "@codemirror/lsp-client";
import DOMPurify from "dompurify";
import type { PublishDiagnosticsParams, ShowMessageParams } from "vscode-languageserver-protocol";
import { startServer } from "../../browser/src/server";
import type { Commands, Result, Status } from "../../vscode-extension/src/protocol";
import type { Settings } from "./settings";

export interface Listeners {
  onStatus(status: Status): void;
  onResult(result: Result): void;
  onDiagnostics(published: PublishDiagnosticsParams): void;
  onMessage(message: ShowMessageParams): void;
  onCrash(reason: string): void;
}

const requestCancelled = -32800;
const contentModified = -32801;
/** The longest that a timer can wait. The server has time limits of its own. */
const foreverMs = 2 ** 31 - 1;

const clientCapabilities = {
  experimental: { ctlstar: { status: true, results: true } },
  textDocument: {
    // The library says that it pulls diagnostics, but it does not.
    diagnostic: false,
    publishDiagnostics: { versionSupport: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "refactor"] } } },
  },
};

/** What the server's Markdown is made of. Nothing here loads or links to anything. */
const markup = {
  ALLOWED_TAGS: "p br strong em code pre span hr ul ol li table thead tbody tr th td".split(" "),
  ALLOWED_ATTR: ["class", "align"],
};

/** A command that the user has stopped, or that another has taken the place of. */
export class Stopped extends Error {}

/** The library asks for these as the user types, and takes an answer that an edit has overtaken for a fault. */
const helps = ["textDocument/completion", "textDocument/hover", "textDocument/signatureHelp"];

class Client extends LSPClient {
  override request<Params, Answer>(method: string, params: Params): Promise<Answer> {
    return super.request<Params, Answer>(method, params).catch((error: { code?: number }) => {
      if (error.code === contentModified && helps.includes(method)) return null as Answer;
      throw error;
    });
  }
}

export class Connection {
  readonly server = startServer({ assets: new URL(".", location.href) });
  readonly client: LSPClient;
  /** What fails each request that has no answer yet. */
  private readonly waiting = new Set<(error: Error) => void>();
  private isDown = false;

  constructor(settings: Settings, listeners: Listeners) {
    const handler =
      <Params>(listener: (params: Params) => void) =>
      (_: LSPClient, params: Params): boolean => {
        listener(params);
        return true;
      };
    this.client = new Client({
      timeout: foreverMs,
      initializationOptions: settings,
      extensions: [{ clientCapabilities }],
      sanitizeHTML: (html) => DOMPurify.sanitize(html, markup),
      notificationHandlers: {
        "ctlstar/status": handler(listeners.onStatus),
        "ctlstar/result": handler(listeners.onResult),
        "textDocument/publishDiagnostics": handler(listeners.onDiagnostics),
        "window/showMessage": handler(listeners.onMessage),
      },
    });
    const { port } = this.server;
    this.client.connect({
      send: (message) => port.postMessage(JSON.parse(message)),
      subscribe: (receive) => {
        port.onmessage = ({ data }) => receive(JSON.stringify(data));
      },
      unsubscribe: () => port.close(),
    });
    this.server.onCrash((reason) => {
      if (this.isDown) return;
      this.isDown = true;
      this.client.disconnect();
      this.server.dispose();
      for (const fail of this.waiting) fail(new Stopped());
      listeners.onCrash(reason);
    });
  }

  /** The server first gets the text as it is now. An abort fails the request at once. */
  request<Answer>(method: string, params: object, signal?: AbortSignal): Promise<Answer> {
    if (this.isDown) return Promise.reject(new Error("The solver is not running."));
    this.client.sync();
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      signal?.addEventListener("abort", () => {
        // The request itself leaves only once the server has started.
        void this.client.initializing.then(() => this.client.cancelRequest(params));
        reject(new Stopped());
      });
      this.client
        .request<object, Answer>(method, params)
        .then(resolve, ({ code, message }) => reject(code === requestCancelled ? new Stopped() : new Error(message)))
        .finally(() => this.waiting.delete(reject));
    });
  }

  execute<Name extends keyof Commands>(
    name: Name,
    argument: Commands[Name][0],
    signal?: AbortSignal,
  ): Promise<Commands[Name][1]> {
    return this.request("workspace/executeCommand", { command: `ctlstar.${name}`, arguments: [argument] }, signal);
  }
}
