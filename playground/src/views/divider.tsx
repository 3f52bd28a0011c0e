// The line between the panes, which a pointer or the arrow keys move.

import type { JSX } from "preact";

/** The editor's share of the width, in per cent. */
const [least, most] = [25, 75];
const steps: Record<string, number> = { ArrowLeft: -5, ArrowRight: 5 };

export function Divider({ share, onMove }: { share: number; onMove(share: number): void }): JSX.Element {
  const move = (wanted: number): void => onMove(Math.min(Math.max(wanted, least), most));
  return (
    <hr
      class="divider"
      tabIndex={0}
      aria-label="The editor's width"
      aria-orientation="vertical"
      aria-valuemin={least}
      aria-valuemax={most}
      aria-valuenow={Math.round(share)}
      onKeyDown={({ key }) => move(share + (steps[key] ?? 0))}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX }) => {
        if (currentTarget.hasPointerCapture(pointerId)) move((100 * clientX) / window.innerWidth);
      }}
    />
  );
}
