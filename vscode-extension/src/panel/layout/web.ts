// Lays graphs out in a browser's workers.

import type { StartLayout } from "./layout";

/** `script` is the URL of the bundle of web-worker.ts. */
export function layoutInWorker(script: string): StartLayout {
  return (dot, onDrawn, onFailed) => {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<string>) => onDrawn(data);
    worker.onerror = (event) => {
      event.preventDefault();
      onFailed(new Error(event.message ?? "Graphviz could not be loaded."));
    };
    worker.postMessage(dot);
    return () => worker.terminate();
  };
}
