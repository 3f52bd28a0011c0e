// Turns DOT into SVG on a thread of its own, which can be ended, so that drawing never blocks the editor.

import { Worker } from "node:worker_threads";
import type { Picture } from "./messages";

export const maxDrawnStates = 300;
const maxDotLength = 1_000_000;
const patienceMs = 15_000;

const tooLarge: Picture = { kind: "missing", reason: "This is too large to draw." };

export class Layout {
  private worker: Worker | undefined;

  constructor(private readonly script: string) {}

  /** Gives up on the drawing before, if that is not finished. */
  draw(dot: string): Promise<Picture> {
    this.dispose();
    if (dot.length > maxDotLength) return Promise.resolve(tooLarge);
    const worker = new Worker(this.script, { workerData: dot });
    this.worker = worker;
    const timer = setTimeout(() => worker.terminate(), patienceMs);
    return new Promise((resolve, reject) => {
      worker.once("message", (svg: string) => resolve({ kind: "drawn", svg }));
      worker.once("error", reject);
      worker.once("exit", () => {
        clearTimeout(timer);
        resolve(tooLarge);
      });
    });
  }

  dispose(): void {
    void this.worker?.terminate();
  }
}
