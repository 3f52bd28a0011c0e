// Whether the waveform fits under the controls. If not, it is a page of its own.

import { useEffect, useState } from "preact/hooks";
import type { Handle } from "../src/protocol";

/** In pixels: a row of the waveform; and the header, the controls and the least of a page. */
const rowHeight = 19;
const otherHeight = 420;
/** Those of the step, the time and the state. */
const headRows = 3;

export function useRoomForWaveform(handle: Handle | undefined): boolean {
  const [height, setHeight] = useState(window.innerHeight);
  useEffect(() => {
    const measure = (): void => setHeight(window.innerHeight);
    measure();
    window.addEventListener("resize", measure);
    return () => window.removeEventListener("resize", measure);
  }, []);
  return height >= otherHeight + rowHeight * (headRows + (handle?.variables.length ?? 0));
}
