// The measurements of benches/vscode. Each includes the browser's own delay, so it is an upper bound.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Locator } from "playwright-core";
import { Workbench } from "./workbench.ts";

/** When `locator` appears. Playwright's own waiting backs off to half a second between looks. */
async function appearance(locator: Locator): Promise<number> {
  const deadline = performance.now() + 120_000;
  while ((await locator.count()) === 0) {
    if (performance.now() > deadline) throw new Error(`${locator} did not appear`);
    await locator.page().waitForTimeout(20);
  }
  return performance.now();
}

function report(what: string, milliseconds: number): void {
  console.log(`${what}: ${Math.round(milliseconds)} ms`);
}

const code = await Workbench.start({ settings: { "ctlstar.liveCheck": false } });
try {
  writeFileSync(join(code.server.workspace, "delay.ctls"), "GUARANTEE { G unknown; }\n");
  await code.page.waitForTimeout(5000); // Until VS Code itself has finished starting.

  await code.page.getByRole("treeitem", { name: "delay.ctls" }).click();
  const opened = await appearance(code.editor.locator(".view-line"));
  report("file shown to first diagnostics", (await appearance(code.editor.locator(".squiggly-error"))) - opened);

  await code.open("tangle.ctls");
  await code.titleButton("Synthesise a Machine").click();
  const solved = await appearance(code.status.getByText("Realisable"));
  const drawn = await appearance(code.panel.locator(".node.current"));
  const edges = await code.panel.locator(".edge").count();
  // VS Code installs a service worker for a profile's first panel, and loads no page until then.
  report(`verdict to 50 states and ${edges} arrows drawn, in the profile's first panel`, drawn - solved);

  await code.run("View: Close Editors in Other Groups");
  await code.page.waitForTimeout(2000);
  await code.replace("n = 50", "n = 51");
  await code.run("CTL*: Synthesise a Machine");
  const solvedAgain = await appearance(code.status.getByText("Realisable"));
  const redrawn = await appearance(code.panel.locator(".node").getByText("50", { exact: true }));
  report("verdict to 51 states drawn, in a new panel", redrawn - solvedAgain);
} finally {
  await code.stop();
}
