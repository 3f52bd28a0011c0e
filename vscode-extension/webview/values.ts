// The values of a step.

import type { PlayAnswer, ShownValue, Values } from "../src/protocol";
import type { Settings } from "./settings";

/** A variable may be called `constructor`. */
export function valueIn(values: Values, name: string): ShownValue | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** All that is known of the step to come. A field shows what the user has just put in, before the server has answered. */
export function presentValues({ prompt, shown_values, preview }: PlayAnswer, settings: Settings): Values {
  const asked = prompt && "defaults" in prompt ? prompt.defaults : {};
  const set = [...settings.values].filter(([name]) => valueIn(asked, name) !== undefined);
  return { ...asked, ...shown_values, ...preview?.values, ...Object.fromEntries(set) };
}
