// Those of the server's settings that the page offers. docs/language-server.md defines them.

import { read, write } from "./storage";

export interface Settings {
  timeout: number;
  k: number | null;
  viaLtl: boolean;
  liveCheck: boolean;
  inlayHints: boolean;
}

const defaults: Settings = { timeout: 60, k: null, viaLtl: false, liveCheck: true, inlayHints: true };

export function loadSettings(): Settings {
  return Object.assign({}, defaults, read("localStorage", "settings"));
}

export function saveSettings(settings: Settings): void {
  write("localStorage", "settings", settings);
}
