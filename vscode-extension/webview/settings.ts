// What the user has put into the stepper's fields. It lives above the tabs, so a look at another one leaves it alone.

import { useState } from "preact/hooks";
import type { View } from "../src/panel/messages";
import type { ShownValue } from "../src/protocol";
import { send } from "./send";

export interface Settings {
  /** These hold from step to step. The other variables follow the assumptions. */
  values: ReadonlyMap<string, ShownValue>;
  /** How long a run is, such as `for 30s`. */
  length: string;
  set(name: string, value: ShownValue): void;
  setLength(length: string): void;
  /** Lets all variables follow the assumptions again. */
  release(): void;
  /** Takes the play and the fields back to the start. */
  reset(): void;
}

/** The extension has a copy of the values, for its previews, and for a webview that is loaded again. */
export function useSettings(view: View): Settings {
  const [values, setValues] = useState<ReadonlyMap<string, ShownValue>>(() => new Map(Object.entries(view.set)));
  const [length, setLength] = useState("");

  function change(changed: ReadonlyMap<string, ShownValue>): void {
    setValues(changed);
    send({ kind: "set", values: Object.fromEntries(changed) });
  }

  return {
    values,
    length,
    setLength,
    set: (name, value) => change(new Map(values).set(name, value)),
    release: () => change(new Map()),
    reset: () => {
      setValues(new Map());
      setLength("");
      send({ kind: "reset" });
    },
  };
}
