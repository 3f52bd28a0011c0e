// A small client of the server in workers. It uses nothing of Node, so the benchmark runs it in a page.

import type { LanguageServer } from "../src/server";

// biome-ignore lint/suspicious/noExplicitAny: the tests look into answers of every shape
export type Json = any;

export class Refusal extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

export class Client {
  private readonly listeners = new Set<(message: Json) => void>();
  private readonly crash: Promise<never>;
  private lastId = 0;

  constructor(readonly server: LanguageServer) {
    server.port.onmessage = ({ data }) => {
      if (data.method && "id" in data) this.send({ id: data.id, result: null });
      for (const listener of this.listeners) listener(data);
    };
    this.crash = new Promise((_, reject) => server.onCrash((reason) => reject(new Error(`crashed: ${reason}`))));
    this.crash.catch(() => {});
  }

  async initialize(settings: object = {}): Promise<this> {
    const capabilities = { experimental: { ctlstar: { status: true, results: true } } };
    await this.request("initialize", { capabilities, initializationOptions: settings });
    this.notify("initialized", {});
    return this;
  }

  /** The next message that is wanted. */
  next(isWanted: (message: Json) => boolean): Promise<Json> {
    const found = new Promise((resolve) => {
      const listener = (message: Json): void => {
        if (isWanted(message) && this.listeners.delete(listener)) resolve(message);
      };
      this.listeners.add(listener);
    });
    return Promise.race([found, this.crash]);
  }

  async status(isWanted: (status: Json) => boolean): Promise<Json> {
    return (await this.next(({ method, params }) => method === "ctlstar/status" && isWanted(params))).params;
  }

  async request(method: string, params?: object): Promise<Json> {
    const id = ++this.lastId;
    this.send({ id, method, params });
    const { result, error } = await this.next((message) => !message.method && message.id === id);
    if (error) throw new Refusal(error.code, error.message);
    return result;
  }

  notify(method: string, params?: object): void {
    this.send({ method, params });
  }

  configure(settings: object): void {
    this.notify("workspace/didChangeConfiguration", { settings: { ctlstar: settings } });
  }

  open(uri: string, text: string): void {
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "ctlstar", version: 1, text } });
  }

  close(uri: string): void {
    this.notify("textDocument/didClose", { textDocument: { uri } });
  }

  execute(name: string, argument: object): Promise<Json> {
    const request = { command: `ctlstar.${name}`, arguments: [{ quiet: true, ...argument }] };
    return this.request("workspace/executeCommand", request);
  }

  private send(message: object): void {
    this.server.port.postMessage({ jsonrpc: "2.0", ...message });
  }
}
