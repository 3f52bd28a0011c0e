// Turns DOT into SVG in a worker of its own, which can be ended, so that drawing never blocks the editor.

import type { Picture } from "../messages";

export const maxDrawnStates = 300;
const maxDotLength = 1_000_000;
const patienceMs = 15_000;

const tooLarge: Picture = { kind: "missing", reason: "This is too large to draw." };

/** Starts a worker on one graph, and returns what ends it. */
export type StartLayout = (dot: string, onDrawn: (svg: string) => void, onFailed: (error: Error) => void) => () => void;

export class Layout {
  private giveUp: (() => void) | undefined;

  constructor(private readonly start: StartLayout) {}

  /** Gives up on the drawing before, if that is not finished. */
  draw(dot: string): Promise<Picture> {
    this.dispose();
    if (dot.length > maxDotLength) return Promise.resolve(tooLarge);
    let end: (() => void) | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    return new Promise<Picture>((resolve, reject) => {
      this.giveUp = () => resolve(tooLarge);
      timer = setTimeout(this.giveUp, patienceMs);
      end = this.start(dot, (svg) => resolve({ kind: "drawn", svg }), reject);
    }).finally(() => {
      clearTimeout(timer);
      end?.();
    });
  }

  dispose(): void {
    this.giveUp?.();
  }
}
