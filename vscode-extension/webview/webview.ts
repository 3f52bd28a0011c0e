// Joins a view to the extension, in VS Code.

import { type ComponentChild, render } from "preact";
import { send, sendTo } from "./send";

/** Draws `view` of each message that the extension sends. */
export function startWebview<Message>(view: (message: Message) => ComponentChild): void {
  const extension = acquireVsCodeApi();
  const main = document.body.appendChild(document.createElement("main"));
  sendTo((action) => extension.postMessage(action));
  window.addEventListener("message", ({ data }: MessageEvent<Message>) => render(view(data), main));
  send({ kind: "ready" });
}
