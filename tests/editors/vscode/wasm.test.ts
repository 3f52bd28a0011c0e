// The package that has no binary: in the browser's own extension host, and in Node's on a system that we do not build for.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

const sees = (locator, pattern) => eventually(async () => assert.match(await textOf(locator), pattern));

/** By the command, since the live check gives up after 2 s. */
async function check(code: Workbench, verdict: RegExp): Promise<void> {
  await code.status.waitFor();
  await code.titleButton("Check Realisability").click();
  await sees(code.status, verdict);
}

describe("as a web extension", () => {
  let code: Workbench;
  before(async () => {
    code = await Workbench.start({ universal: "web" });
  });
  after(() => code.stop());

  test("a file with an import gets its verdict", async () => {
    await code.open("tank.ctls");
    await check(code, /Realisable/);
  });

  test("a change to the import, which is not open, is noticed", async () => {
    const plant = join(code.server.workspace, "tank-plant.ctls");
    writeFileSync(plant, readFileSync(plant, "utf8").replaceAll("draw", "level"));
    await sees(code.status, /error/);
  });

  test("a definition leads into the library", async () => {
    await code.clickOn("ecoverable");
    await code.page.keyboard.press("F12");
    await sees(code.page.locator('.monaco-editor[data-uri^="ctlstar-server:"]'), /recoverable/);
  });

  test("a machine is drawn, and exported as C", async () => {
    await code.open("delay.ctls");
    await code.status.waitFor();
    await code.run("CTL*: Synthesise a Machine");
    await code.panel.locator(".node.current").waitFor();
    await code.photograph("web");
    await code.panel.getByRole("button", { name: "Export…", exact: true }).click();
    await code.pick("C");
    await code.answer("Name the Code", "delay");
    await code.pick("Without a monitor");
    const path = code.page.locator(".quick-input-box input");
    await eventually(async () => assert.match(await path.inputValue(), /delay\.c$/));
    await code.page.keyboard.press("Enter");
    await code.toast("delay.c").waitFor();
    assert.match(readFileSync(join(code.server.workspace, "delay.c"), "utf8"), /delay_step\(/);
  });

  test("a log is checked", async () => {
    await code.open("sump.ctls");
    await code.status.waitFor();
    await code.run("CTL*: Check a Log…");
    const path = code.page.locator(".quick-input-box input");
    await eventually(async () => assert.ok((await path.inputValue()).startsWith(code.server.workspace)));
    await path.fill(join(code.server.workspace, "sump.csv"));
    await code.page.keyboard.press("Enter");
    await sees(code.panel.locator("header"), /Violated\s+In step 91/i);
  });

  test("after a restart, an example opens and gets its verdict", async () => {
    await code.open("conflict.ctls");
    await check(code, /Unrealisable.*checked/s);
    await code.run("CTL*: Restart the Server");
    await code.run("CTL*: New Specification…");
    await code.pick("res_arbiter.ctls");
    await code.page.getByRole("tab", { name: /^res_arbiter/ }).waitFor();
    await sees(code.editor, /INPUTS/);
    await check(code, /Realisable/);
  });
});

describe("in Node, without a binary", () => {
  let code: Workbench;
  before(async () => {
    code = await Workbench.start({ universal: "node" });
  });
  after(() => code.stop());

  test("a file with an import gets its verdict", async () => {
    await code.open("tank.ctls");
    await check(code, /Realisable/);
  });
});
