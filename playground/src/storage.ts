// The browser's storage, which may be full or forbidden, and which other pages of the same host share.

export type Area = "localStorage" | "sessionStorage";

const prefix = "ctlstar/";

/** `undefined` if nothing readable is there. */
export function read(area: Area, key: string): unknown {
  try {
    return JSON.parse(window[area].getItem(prefix + key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Says whether the value is stored. `undefined` removes it. */
export function write(area: Area, key: string, value: unknown): boolean {
  try {
    if (value === undefined) window[area].removeItem(prefix + key);
    else window[area].setItem(prefix + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function keys(area: Area): string[] {
  try {
    const own = Object.keys(window[area]).filter((key) => key.startsWith(prefix));
    return own.map((key) => key.slice(prefix.length));
  } catch {
    return [];
  }
}
