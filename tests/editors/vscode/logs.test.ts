// A recorded run and a monitor, in the packaged extension.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

const code = await Workbench.start();
const { page, panel } = code;
after(() => code.stop());

const sees = (locator, pattern) => eventually(async () => assert.match(await textOf(locator), pattern));
const path = page.locator(".quick-input-box input");

test("a monitor is saved without a controller", async () => {
  await code.open("sump.ctls");
  await code.status.waitFor();
  await code.run("CTL*: Export a Monitor…");
  await code.pick("Verilog");
  await code.answer("Name the Code", "watch");
  await eventually(async () => assert.match(await path.inputValue(), /sump_monitor\.v$/));
  await page.keyboard.press("Enter");
  await code.toast("sump_monitor.v").waitFor();
  assert.match(readFileSync(join(code.server.workspace, "sump_monitor.v"), "utf8"), /module watch.*assert\(!dry\)/s);
});

test("a log opens in the waveform at the step that fails, and goes stale with an edit", async () => {
  await code.run("CTL*: Check a Log…");
  await eventually(async () => assert.ok((await path.inputValue()).startsWith(code.server.workspace)));
  await path.fill(join(code.server.workspace, "sump.csv"));
  await page.keyboard.press("Enter");
  await sees(panel.locator("header"), /Violated\s+In step 91 \(9\.1s\), the controller breaks the guarantee dry/i);
  await sees(panel.locator(".fails"), /^91\n9\.1s\n19\n1$/);
  const isInSight = (cell) => cell.getBoundingClientRect().right <= window.innerWidth;
  assert.ok(await panel.locator(".fails").first().evaluate(isInSight));
  await code.photograph("log");

  await panel.getByRole("button", { name: "slowly, step 94" }).click();
  await sees(panel.locator(".fails"), /^94\n9\.4s\n50\n0$/);
  await code.replace("20", "10");
  await sees(panel.locator(".banner"), /Stale/);
});
