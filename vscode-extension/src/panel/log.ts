// Checks a recorded run against a specification.

import type { Host } from "./host";

export const logExtensions = ["csv", "tsv", "vcd"];

/** `log` is a URI. The result comes as a notification. */
export async function verifyLog(host: Host, log: string): Promise<void> {
  const clock = /\.vcd$/i.test(log)
    ? await host.ask({
        title: "Name the Clock",
        prompt: "A step is taken just before each of its rising edges. Leave it empty to sample at the TICK.",
      })
    : "";
  if (clock !== undefined) await host.execute("verify", { uri: host.uri(), log, clock: clock.trim() || undefined });
}
