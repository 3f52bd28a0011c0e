// The way back to the extension.

import type { Action } from "../src/panel/messages";

const extension = acquireVsCodeApi();

export function send(action: Action): void {
  extension.postMessage(action);
}
