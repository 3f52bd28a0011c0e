// The stepper and the rules, in the window of a small laptop.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import type { Locator } from "playwright-core";
import { eventually, textOf, Workbench } from "./workbench.ts";

const code = await Workbench.start({ settings: { "ctlstar.liveCheck": false, "ctlstar.timeout": 0 } });
const { page, panel } = code;
await page.setViewportSize({ width: 1366, height: 680 });
after(() => code.stop());

const sees = (locator: Locator, pattern: RegExp) =>
  eventually(async () => assert.match(await textOf(locator), pattern));
const button = (name: string) => panel.getByRole("button", { name, exact: true });
const input = (name: string) => panel.getByRole("switch", { name, exact: true });
const step = panel.locator(".actions .primary");
const heading = panel.locator(".signals h2").first();
const height = panel.getByRole("spinbutton", { name: "height" });
const length = panel.getByRole("textbox", { name: "How long to run" });
const rule = (target: string) => panel.locator(".rules li", { has: panel.locator(".target", { hasText: target }) });

async function run(text: string): Promise<void> {
  await length.fill(text);
  await length.press("Enter");
}

/** Nothing covers or clips the corners of any of them. */
async function assertInSight(controls: Locator, count: number): Promise<void> {
  await eventually(async () => assert.equal(await controls.count(), count));
  const hidden = await controls.evaluateAll((all) =>
    all.flatMap((control) => {
      const { left, top, width, bottom } = control.getBoundingClientRect();
      const isOnTop = (y: number): boolean => control.contains(document.elementFromPoint(left + width / 2, y));
      return isOnTop(top + 1) && isOnTop(bottom - 1) ? [] : [control.ariaLabel ?? control.textContent];
    }),
  );
  assert.deepEqual(hidden, []);
}

test("a file with values opens on its rules, whose terms follow the inputs", async () => {
  await code.open("hoist.ctls");
  await sees(code.status, /AHT/);
  await code.titleButton("Synthesise a Machine").click();
  await sees(rule("horn").first().locator(".term.off"), /^horn\nlift$/);
  assert.equal(await height.inputValue(), "4");
  await input("lift").click();
  await sees(rule("horn").first().locator(".term.on"), /^horn\nlift\n!warned$/);
  await button("horn: on").click();
  await sees(panel.locator(".why"), /horn is on.*warns/);
});

test("a run takes many steps, and what is not set follows the assumptions", async () => {
  await run("for 10s");
  await sees(heading, /^Step 100 \(10s\)/);
  await sees(rule("warned").locator(".value"), /^100$/);
  await run("until height == 6");
  await sees(heading, /^Step 303 \(30.3s\)/);
  assert.equal(await height.inputValue(), "7");
  await button("up: on").waitFor();
  await run("until hieght > 3");
  await sees(panel.getByRole("alert"), /hieght/);

  await height.fill("3");
  await sees(panel.locator(".note"), /Step 303 \(30.3s\) breaks moves; height.*7.*would have kept it/);
  await button("Free").click();
  await eventually(async () => assert.equal(await height.inputValue(), "7"));
});

test("the run is added to the file as a scenario", async () => {
  await button("Save scenario…").click();
  await code.answer("Name the Scenario", "hoists_late");
  await sees(code.editor, /for 30s expect horn;/);
  assert.equal(await panel.locator(".banner").count(), 0);
});

test("another tab leaves the fields alone, and Reset returns them to the start", async () => {
  await height.fill("8");
  await length.fill("for 1s");
  await panel.getByRole("button", { name: /^can_rest/ }).click();
  await sees(panel.locator(".prompt"), /witnesses/);
  await button("Step").click();
  assert.deepEqual([await height.inputValue(), await length.inputValue()], ["8", "for 1s"]);
  await button("Reset").click();
  await sees(heading, /^Step 0 /);
  const fields = [
    await height.inputValue(),
    await length.inputValue(),
    await input("lift").getAttribute("aria-checked"),
  ];
  assert.deepEqual(fields, ["4", "", "false"]);
});

test("dozens of inputs, the Step button and the outputs are all in sight", async () => {
  await code.open("island.ctls");
  await sees(code.status, /AHT/);
  await code.titleButton("Synthesise a Machine").click();
  await input("wanted[9]").click();
  await run("until fault[9]");
  await button("fault[9]: on").click();
  await sees(panel.locator(".why"), /faults/);
  await assertInSight(panel.locator(".switch, .lamp, .actions .primary"), 52 + 20 + 1);
  await assertInSight(panel.locator(".rules .chosen .target"), 1);
});

test("so they are in a play against the environment, which a run loses", async () => {
  await code.open("flood.ctls");
  await code.run("CTL*: Explain the Verdict");
  await step.click();
  await sees(heading, /^Step 1 \(1s\)/);
  await assertInSight(panel.locator(".switch, .lamp, .actions .primary"), 8 + 17 + 1);
  await run("for 1min");
  await sees(panel.locator(".prompt"), /You have lost: drains/);
});
