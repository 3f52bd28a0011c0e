// Nothing on show claims more than is known of the present text, in the packaged extension.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

const code = await Workbench.start({ settings: { "ctlstar.timeout": 0, "ctlstar.parameters": { n: 3 } } });
const { page, panel } = code;
afterEach((context) => code.photograph(context.name.replace(/\W+/g, "-").slice(0, 30)));
after(() => code.stop());

const sees = (locator, pattern) => eventually(async () => assert.match(await textOf(locator), pattern));
const lens = () => code.editor.locator(".codelens-decoration");
const tab = (name) => page.getByRole("tab", { name });

test("an overridden parameter shows in the lens, the status and the verdict", async () => {
  await code.open("arbiter.ctls");
  await sees(code.status, /n = 3/);
  await code.titleButton("Check Realisability").click();
  await code.toast("arbiter.ctls (n = 3 in the settings): Realisable").waitFor();
  await sees(lens(), /^Realisable.*\(n = 3 in the settings\)/);
});

test("the lens loses its verdict over an error, though the focus leaves at once", async () => {
  await sees(code.status, /checked/);
  await code.clickOn("grant);");
  await page.keyboard.press("1");
  await page.keyboard.press("Control+Shift+E");
  await sees(lens(), /^Check realisability/);
});

test("the LTL is marked when its edit is discarded", async () => {
  await code.open("arbiter.ctls");
  await sees(code.status, /AHT/);
  await code.run("CTL*: Show the Generated LTL");
  const ltl = page.locator('.monaco-editor[data-uri^="ctlstar-ltl:"]');
  await sees(ltl, /v_reset/);
  await code.replace("reset:", "calm:");
  await sees(ltl, /v_calm/);
  await tab(/^arbiter\.ctls/).click({ button: "middle" });
  await page.getByRole("button", { name: "Don't Save" }).click();
  await sees(ltl, /Out of date: arbiter.ctls is closed|v_reset/);
});

test("a verdict on an earlier text is not announced", async () => {
  await code.open("endless.ctls");
  await sees(code.status, /Unknown/);
  await code.titleButton("Check Realisability").click();
  await sees(code.status, /Solving/);
  const solver = await eventually(() => code.processes().find(({ isServer }) => !isServer).pid);
  await code.replace("AG EF g", "AG EF oops");
  await code.editor.locator(".squiggly-error").waitFor();
  process.kill(solver, "SIGKILL");
  await code.toast("endless.ctls has changed").getByRole("button", { name: "Run Again" }).waitFor();
});

test("satisfiability has a Stop, the live check resumes, and an empty file has no verdict", async () => {
  await code.open("endless.ctls");
  await sees(code.status, /Unknown/);
  await code.run("CTL*: Check Satisfiability");
  await code.titleButton("Stop Solving").click();
  await code.titleButton("Check Realisability").click();
  await sees(code.status, /Solving/);
  await code.clickOn("OUTPUTS");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText("OUTPUTS { g; } GUARANTEE { G g; }");
  await code.titleButton("Stop Solving").click();
  await sees(code.status, /Realisable/);
  await code.clickOn("OUTPUTS");
  await page.keyboard.press("Control+a");
  await page.keyboard.press("Delete");
  await sees(code.status, /^No guarantees yet$/);
});

test("completion opens by itself before an enum's value", async () => {
  await code.open("tank.ctls");
  await code.clickOn("full:");
  await page.keyboard.type("pump == ");
  await sees(page.locator(".suggest-widget .monaco-list-row .label-name"), /^OFF\nSLOW\nFAST\n/);
});

test("a conflict follows the edits of an import, and a way out is applied there", async () => {
  await code.open("heater.ctls");
  await sees(code.status, /Unrealisable/);
  await code.run("CTL*: Explain the Verdict");
  await panel.getByRole("button", { name: "Explanation" }).click();
  await sees(panel.locator(".report"), /\sheater-plant\.ctls:4/);
  await panel.getByRole("button", { name: "Conflict" }).click();
  await panel.getByRole("button", { name: /^safe/ }).click();
  await sees(code.editor, /safe: smoke/);
  await code.replace("OUTPUTS", "// a comment\nOUTPUTS");
  await sees(panel.locator(".properties"), /heater-plant\.ctls:5/);
  await panel.getByRole("button", { name: /^safe/ }).click();
  await sees(page.locator('[id="status.editor.selection"]'), /Ln 5,/);

  await panel
    .locator(".ways-out li", { hasText: /^(Drop|Remove).*safe/ })
    .getByRole("button")
    .click();
  await eventually(async () => assert.doesNotMatch(await textOf(code.editor), /safe:/));
  await sees(panel.locator(".banner"), /Stale/);
});

test("a new specification is saved under its example's name, and keeps its panel", async () => {
  await code.open("delay.ctls");
  await code.run("CTL*: New Specification…");
  await code.pick("press.ctls");
  await sees(code.status, /AHT/);
  await code.titleButton("Synthesise a Machine").click();
  await panel.locator(".dock").waitFor();
  await code.editor.click();
  await page.keyboard.press("Control+s");
  await eventually(() => assert.ok(existsSync(join(code.server.workspace, "press.ctls"))));
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
  await sees(code.status, /Realisable/);
  await panel.getByRole("button", { name: "Step", exact: true }).last().click();
  await panel.getByRole("button", { name: "Undo", disabled: false }).waitFor();
  await sees(panel.locator("h1"), /Realisable/);
  assert.equal(await panel.locator(".banner").count(), 0);
});
