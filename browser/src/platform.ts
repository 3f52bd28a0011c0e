// What a browser and Node each do in their own way.

import type { Post, ToWorker } from "./messages";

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
  return {
    async compile() {
      const url = new URL("ctlstar.wasm", folder).href;
      const module = compiled.get(url) ?? (await download(url));
      compiled.set(url, module);
      return module;
    },
    startWorker: workerStarter(new URL("ctlstar-worker.js", folder).href),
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

async function download(url: string): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} cannot be loaded (status ${response.status})`);
  // Not every static host knows the type, without which compiling would have to wait for the last byte.
  const headers = { "Content-Type": "application/wasm" };
  const isTyped = response.headers.get("Content-Type") === headers["Content-Type"];
  return WebAssembly.compileStreaming(isTyped ? response : new Response(response.body, { headers }));
}
