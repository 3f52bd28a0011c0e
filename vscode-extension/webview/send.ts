// The way back to the panel's presenter.

import type { Action } from "../src/panel/messages";

let receiver: ((action: Action) => void) | undefined;

export function sendTo(receive: (action: Action) => void): void {
  receiver = receive;
}

export function send(action: Action): void {
  receiver?.(action);
}
