// A drawing by Graphviz, with pan and zoom, and a run lit up in it.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Canvas } from "./canvas";
import type { Trail } from "./trail";

const zoomStep = 1.3;
const panStep = 60;

const keys: Record<string, (canvas: Canvas) => void> = {
  "+": (canvas) => canvas.zoomBy(zoomStep),
  "=": (canvas) => canvas.zoomBy(zoomStep),
  "-": (canvas) => canvas.zoomBy(1 / zoomStep),
  "0": (canvas) => canvas.fit(),
  ArrowLeft: (canvas) => canvas.panBy(panStep, 0),
  ArrowRight: (canvas) => canvas.panBy(-panStep, 0),
  ArrowUp: (canvas) => canvas.panBy(0, panStep),
  ArrowDown: (canvas) => canvas.panBy(0, -panStep),
};

export function Graph({ svg, trail }: { svg: string; trail: Trail | undefined }): JSX.Element {
  const viewport = useRef<HTMLDivElement>(null);
  const canvas = useRef<Canvas>();

  useLayoutEffect(() => {
    if (viewport.current) canvas.current = new Canvas(viewport.current, svg);
    return () => canvas.current?.dispose();
  }, [svg]);
  useLayoutEffect(() => canvas.current?.light(trail), [svg, trail]);

  function press(key: string): boolean {
    if (canvas.current) keys[key]?.(canvas.current);
    return key in keys;
  }

  return (
    <section class="drawing" aria-label="Drawing">
      <div
        ref={viewport}
        class="viewport"
        role="application"
        aria-label="Drawing. The arrow keys pan, plus and minus zoom, and 0 fits it to the panel."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys, as its role says
        tabIndex={0}
        onKeyDown={(event) => {
          if (!event.ctrlKey && !event.metaKey && !event.altKey && press(event.key)) event.preventDefault();
        }}
      />
      <div class="zoom">
        <button type="button" title="Zoom out (-)" aria-label="Zoom out" onClick={() => press("-")}>
          −
        </button>
        <button type="button" title="Zoom in (+)" aria-label="Zoom in" onClick={() => press("+")}>
          +
        </button>
        <button type="button" title="Fit to the panel (0)" onClick={() => press("0")}>
          Fit
        </button>
      </div>
    </section>
  );
}
