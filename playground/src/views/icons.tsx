// Line drawings on a grid of 16 by 16.

import type { JSX } from "preact";

const circle = "M14.25 8a6.25 6.25 0 1 1-12.5 0a6.25 6.25 0 1 1 12.5 0";

const paths = {
  arrow: "M2.5 8h10.5M9 4l4 4-4 4",
  book: "M8 4.2C6.8 3 4.8 2.8 2 3v9.5c2.8-.2 4.8 0 6 1.2 1.2-1.2 3.2-1.4 6-1.2V3c-2.8-.2-4.8 0-6 1.2v9.5",
  bulb: "M6 11.5c0-1.8-2.2-2.6-2.2-5.5a4.2 4.2 0 1 1 8.4 0c0 2.9-2.2 3.7-2.2 5.5zM6.5 14h3",
  check: "M3 8.5l3.2 3.2L13 4.5",
  chevron: "M4.5 6.5L8 10l3.5-3.5",
  clock: `${circle}M8 4.5V8l2.3 1.5`,
  close: "M4 4l8 8M12 4l-8 8",
  contrast: `${circle}M8 2v12M8 5h5M8 8h6M8 11h5`,
  download: "M8 2v8M4.8 7L8 10.2 11.2 7M2.5 11v2.5h11V11",
  error: `${circle}M5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4`,
  folder: "M2 3.5h4l1.5 1.8H14v7.7H2z",
  info: `${circle}M8 7.5V11M8 5v.1`,
  link: "M7 4.5l1.3-1.3a3.1 3.1 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.3 1.3a3.1 3.1 0 0 1-4.5-4.5L4.5 7M6 10l4-4",
  list: "M2 4.5l1.3 1.3L5.5 3.3M2 11l1.3 1.3 2.2-2.5M8.5 4.7H14M8.5 11.2H14",
  menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
  passed: `${circle}M5.2 8.2l2 2 3.6-4`,
  play: "M4.5 2.8v10.4L13 8z",
  plus: "M8 3v10M3 8h10",
  question: `${circle}M6.2 6.4A1.8 1.8 0 1 1 8.8 8c-.5.3-.8.6-.8 1.1M8 11.3v.1`,
  sliders: "M2 5h6M11 5h3M2 11h3M8 11h6M9.5 3v4M6.5 9v4",
  spinner: "M14 8a6 6 0 1 1-6-6",
  stop: "M4 4h8v8H4z",
  trash: "M3 4.5h10M6.2 4.5v-2h3.6v2M4.3 4.5l.6 9h6.2l.6-9",
  warning: "M8 2.2l6.3 11.3H1.7zM8 6.5v3.2M8 11.6v.1",
};

export type IconName = keyof typeof paths;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}
