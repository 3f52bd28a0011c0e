// The platform of the desktop's extension host, and of the tests.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Platform } from "./platform";

/** `folder` is the path of the one that `scripts/wasm` has filled. */
export function nodePlatform(folder: string): Platform {
  return {
    compile: async () => WebAssembly.compile(new Uint8Array(await readFile(join(folder, "ctlstar.wasm")))),
    startWorker(onMessage, onError) {
      const worker = new Worker(join(folder, "ctlstar-worker.cjs"));
      worker.on("message", onMessage).on("error", (error) => onError(error.message));
      return {
        post: (message, transfer) => worker.postMessage(message, transfer),
        terminate: () => void worker.terminate(),
      };
    },
  };
}
