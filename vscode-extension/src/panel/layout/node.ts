// Lays graphs out on Node's threads.

import { Worker } from "node:worker_threads";
import type { StartLayout } from "./layout";

/** `script` is the path of the bundle of node-worker.ts. */
export function layoutOnThread(script: string): StartLayout {
  return (dot, onDrawn, onFailed) => {
    const worker = new Worker(script, { workerData: dot }).once("message", onDrawn).once("error", onFailed);
    return () => void worker.terminate();
  };
}
