// Whether the waveform fits under the controls. If not, it is a page of its own.

import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Handle } from "../src/protocol";

/** In pixels: a row of the waveform; and the header, the controls and the least of a page. */
const rowHeight = 19;
const otherHeight = 420;
/** Those of the step, the time and the state. */
const headRows = 3;

export function useRoomForWaveform(panel: RefObject<HTMLElement>, handle: Handle | undefined): boolean {
  const [height, setHeight] = useState(0);
  useLayoutEffect(() => {
    const measure = (): void => setHeight((old) => panel.current?.clientHeight || old);
    const resizes = new ResizeObserver(measure);
    measure();
    if (panel.current) resizes.observe(panel.current);
    return () => resizes.disconnect();
  }, []);
  return height >= otherHeight + rowHeight * (headRows + (handle?.variables.length ?? 0));
}
