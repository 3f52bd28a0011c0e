// A sentence of the server's, with what it quotes in backticks set as code.

import type { JSX } from "preact";

export function Prose({ text }: { text: string }): JSX.Element {
  return <>{text.split(/`([^`]*)`/).map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</>;
}
