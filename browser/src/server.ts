// The language server, in workers. This thread only carries messages: between the client and the server's worker, and
// between that and the workers of its jobs, since not every host lets a worker start another.

import { Jobs } from "./jobs";
import type { FromServer, ToServer } from "./messages";
import { browserPlatform, type Platform } from "./platform";

export interface LanguageServer {
  /** Carries the messages of docs/protocol.md, as plain objects. */
  port: MessagePort;
  /** Puts a file where the server finds it: an import that is not open, a log, or a file of the workspace. */
  writeFile(uri: string, bytes: Uint8Array): void;
  /** Of a file, or of a folder with all in it. */
  removeFile(uri: string): void;
  /** Also for the files that the server writes, such as its copy of the library. */
  readFile(uri: string): Promise<Uint8Array | undefined>;
  /** The server could not start, or has died with all that it knew. Start another. A late listener hears of it too. */
  onCrash(listener: (reason: string) => void): void;
  /** Ends every worker at once. */
  dispose(): void;
}

/** `assets` is the folder with ctlstar.wasm.xz and ctlstar-worker.js. */
export function startServer({ assets }: { assets: URL | string }): LanguageServer {
  return startServerOn(browserPlatform(assets));
}

export function startServerOn(platform: Platform): LanguageServer {
  const { port1: clientEnd, port2: ownEnd } = new MessageChannel();
  let announceCrash: (reason: string) => void;
  const crashed = new Promise<string>((resolve) => {
    announceCrash = resolve;
  });
  const readers: ((bytes: Uint8Array | undefined) => void)[] = [];
  let module: WebAssembly.Module | undefined;
  let isOver = false;

  const compiling = platform.compile();
  const worker = platform.startWorker(hear, crash);
  const jobs = new Jobs(platform, (id, news) => send({ kind: "input", input: { job: { id, news } } }));
  const started = compiling
    .then((compiled) => {
      module = compiled;
      worker.post({ kind: "serve", module });
    })
    .catch((error: unknown) => crash(error instanceof Error ? error.message : String(error)));
  ownEnd.onmessage = ({ data }) => send({ kind: "input", input: { client: JSON.stringify(data) } });

  function send(message: ToServer): void {
    void started.then(() => isOver || worker.post(message));
  }

  function hear(message: FromServer): void {
    if (isOver || !module) return;
    if (message.kind === "client") ownEnd.postMessage(message.message);
    else if (message.kind === "start") jobs.start(message.id, message.job, module);
    else if (message.kind === "end") jobs.end(message.id);
    else if (message.kind === "contents") readers.shift()?.(message.bytes);
    else if (message.kind === "exited") dispose();
    else crash(message.reason);
  }

  function crash(reason: string): void {
    if (isOver) return;
    dispose();
    announceCrash(reason);
  }

  function dispose(): void {
    isOver = true;
    worker.terminate();
    jobs.dispose();
    ownEnd.close();
    for (const reader of readers.splice(0)) reader(undefined);
  }

  return {
    port: clientEnd,
    writeFile: (uri, bytes) => send({ kind: "write", uri, bytes }),
    removeFile: (uri) => send({ kind: "remove", uri }),
    readFile(uri) {
      if (isOver) return Promise.resolve(undefined);
      send({ kind: "read", uri });
      return new Promise((resolve) => readers.push(resolve));
    },
    onCrash: (listener) => void crashed.then(listener),
    dispose,
  };
}
