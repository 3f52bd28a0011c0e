// Whether the waveform fits under the controls. If not, it is a page of its own.

import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { View } from "../src/panel/messages";

/** In pixels: a row of the waveform; and the header, the controls and the least of a page. */
const rowHeight = 19;
const otherHeight = 420;
/** Those of the step, the time and the state. */
const headRows = 3;
/** Of a property in a conflict, or of a way out. These matter more than the waveform. */
const findingHeight = 30;
/** In a narrower panel, the controls take more lines. */
const leastWidth = 430;

export function useRoomForWaveform(panel: RefObject<HTMLElement>, { handle, conflict, waysOut }: View): boolean {
  const [{ width, height }, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const measure = (): void => {
      // A panel that is hidden has no size.
      const size = panel.current?.getBoundingClientRect();
      if (size?.height) setSize(size);
    };
    const resizes = new ResizeObserver(measure);
    measure();
    if (panel.current) resizes.observe(panel.current);
    return () => resizes.disconnect();
  }, []);
  const findings = findingHeight * (conflict.length + waysOut.length);
  return (
    width >= leastWidth && height >= otherHeight + findings + rowHeight * (headRows + (handle?.variables.length ?? 0))
  );
}
