// What a browser and Node each do in their own way.

import type { Downloaded, Post, ToWorker } from "./messages";

export interface Thread {
  post: Post<ToWorker>;
  terminate(): void;
}

export interface Platform {
  compile(): Promise<WebAssembly.Module>;
  startWorker<Message>(onMessage: (message: Message) => void, onError: (reason: string) => void): Thread;
}

/** A restarted server needs no second download. */
const compiled = new Map<string, WebAssembly.Module>();

/** `assets` is the URL of the folder that `scripts/wasm` has filled. */
export function browserPlatform(assets: URL | string): Platform {
  const folder = new URL(String(assets).replace(/\/?$/, "/"), location.href);
  const startWorker = workerStarter(new URL("ctlstar-worker.js", folder).href);
  return {
    async compile() {
      const url = new URL("ctlstar.wasm.xz", folder).href;
      const module = compiled.get(url) ?? (await download(url, startWorker));
      compiled.set(url, module);
      return module;
    },
    startWorker,
  };
}

/** `script` is the URL of ctlstar-worker.js. */
export function workerStarter(script: string): Platform["startWorker"] {
  return (onMessage, onError) => {
    const worker = new Worker(script);
    worker.onmessage = (event) => onMessage(event.data);
    worker.onerror = (event) => onError(event.message || "a worker cannot be started");
    return {
      post: (message, transfer = []) => worker.postMessage(message, transfer),
      terminate: () => worker.terminate(),
    };
  };
}

/** In a worker, since unpacking would hold up the page. */
function download(url: string, startWorker: Platform["startWorker"]): Promise<WebAssembly.Module> {
  return new Promise((resolve, reject) => {
    const finish = (outcome: Downloaded): void => {
      worker.terminate();
      if ("module" in outcome) resolve(outcome.module);
      else reject(new Error(outcome.failure));
    };
    const worker = startWorker<Downloaded>(finish, (failure) => finish({ failure }));
    worker.post({ kind: "download", url });
  });
}
