// Designs in values, in the packaged extension.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

// On a busy machine, VS Code does not always close brackets and indent in a new file. So the user here types both.
const code = await Workbench.start({
  settings: { "editor.autoClosingBrackets": "never", "editor.autoIndent": "none" },
});
const { page, panel } = code;
after(() => code.stop());

const sees = (locator, pattern) => eventually(async () => assert.match(await textOf(locator), pattern));
const button = (name) => panel.getByRole("button", { name, exact: true });
const seesWave = (name, values) =>
  eventually(async () => {
    const row = panel.locator(".waveform tr", { has: panel.getByRole("rowheader", { name, exact: true }) });
    assert.equal((await row.locator("td").allTextContents()).join(" "), values);
  });

async function saveAs(file) {
  await eventually(async () => assert.ok((await page.locator(".quick-input-box input").inputValue()).endsWith(file)));
  await page.keyboard.press("Enter");
  await code.toast(file).waitFor();
  return readFileSync(join(code.server.workspace, file), "utf8");
}

const lift = `IMPORT patterns;
INFO { SEMANTICS: Mealy  PATHS: Assumed }
PARAMETERS  { floors = 6; }
DEFINITIONS { served(f) = floor == f && open; }
INPUTS      { floor: 0..floors - 1; button[floors]; beam; }
OUTPUTS     { motor: {HALT, RISE, SINK}; open; }
REGISTERS   { wanted[0 <= f < floors] = false then (wanted[f] || button[f]) && !served(f); }
INITIALLY   { floor == 0; }
REQUIRE     { next(floor) == ite(motor == RISE, min(floor + 1, floors - 1), ite(motor == SINK, max(floor - 1, 0), floor)); }
ASSUME      { GF !beam; }
ASSERT {
  still:   open -> motor == HALT;
  no_trap: Y (open && beam) -> open;
  useful:  open && !Y open -> wanted[floor] || button[floor];
}
GUARANTEE {
  service: &&[0 <= f < floors] G (wanted[f] -> F served(f));
}`;

test("a new user types a lift key by key into a new file, and sees its verdict", async () => {
  await code.run("View: Close Primary Side Bar");
  await code.run("File: New Untitled Text File");
  await code.editor.waitFor();
  await code.run("File: Save As...");
  const path = page.locator(".quick-input-box input");
  await eventually(async () => assert.match(await path.inputValue(), /Untitled/));
  await path.fill(join(code.server.workspace, "lift.ctls"));
  await page.keyboard.press("Enter");
  await code.status.waitFor();
  await code.editor.click();
  await page.keyboard.type(lift);
  await page.keyboard.press("Control+s");
  await eventually(() => assert.equal(readFileSync(join(code.server.workspace, "lift.ctls"), "utf8"), lift));

  // On a busy machine the live check runs out of time, and the user clicks for a longer one.
  await sees(code.status, /Realisable|Unknown/);
  if (/Unknown/.test(await textOf(code.status))) await code.status.click();
  await sees(code.status, /Realisable( ·|$)/);
  await sees(code.editor.locator(".codelens-decoration"), /^Realisable.*AHT [1-9]/s);
  assert.equal(await code.editor.locator(".squiggly-error, .squiggly-warning").count(), 0);
  await code.photograph("lift");
});

test("a hover gives a range, completion an enum's values, and a name leads into its import", async () => {
  await code.open("tank.ctls");
  await sees(await code.hover("+ 1"), /a number from 1 to 4/);
  await page.keyboard.press("Escape");
  await code.clickOn("FAST");
  await page.keyboard.press("Control+Space");
  await sees(page.locator(".suggest-widget .monaco-list-row .label-name"), /^OFF\nSLOW\nFAST\n/);
  await page.keyboard.press("Escape");

  await code.clickOn("evel == 0");
  await page.keyboard.press("F12");
  await sees(code.editor, /What tank.ctls controls/);
  await code.replace("FAST}", "RAPID}");
  await page.getByRole("tab", { name: /^tank\.ctls/ }).click();
  await sees(code.status, /1 error/);
});

test("the panel shows wishes and steps in values, and saves the run and the controller", async () => {
  await code.open("tank.ctls");
  await sees(code.status, /AHT/);
  await code.titleButton("Synthesise a Machine").click();
  await sees(panel.locator(".wishes"), /kept\s+steady\s+dropped\s+idle: it conflicts with/);
  const level = panel.getByRole("spinbutton", { name: "level" });
  await button("Step").last().click();
  await level.fill("4");
  await level.press("Enter");
  await seesWave("pump", "FAST SLOW SLOW");
  await seesWave("running", "0 1 2");

  await level.fill("10");
  await level.press("Enter");
  await sees(panel.getByRole("alert"), /level/);
  await seesWave("running", "0 1 2");

  await button("Save VCD…").click();
  assert.match(await saveAs("tank.vcd"), /\$enddefinitions/);
  await button("Export…").click();
  await code.pick("C header");
  await code.answer("Name the Code", "tank");
  await code.pick("With a monitor");
  assert.match(await saveAs("tank.h"), /assumptions_broken.*tank_step/s);
});

test("a win by breaking the assumptions is no green verdict, and gets no controller", async () => {
  await code.open("sabotage.ctls");
  await sees(code.status, /AHT/);
  await code.titleButton("Synthesise a Machine").click();
  await code.toast("no controller is built").getByRole("button", { name: "Explain Why" }).click();
  await sees(panel.locator(".warning"), /assumption/);
  assert.equal(await button("Export…").count(), 0);
  await code.titleButton("Check Realisability").click();
  await code.toast("holds only for a controller that keeps the environment").waitFor();
  await code.photograph("sabotage");
  await sees(code.status, /by breaking assumptions/);
  await sees(code.editor.locator(".codelens-decoration"), /by breaking assumptions/);
});

test("a coalition takes over in the panel, and satisfiability draws a model", async () => {
  await code.open("motor.ctls");
  await sees(code.status, /AHT/);
  await code.titleButton("Synthesise a Machine").click();
  await panel.getByText("takeover", { exact: true }).last().click();
  await button("Step").last().click();
  await sees(panel.locator(".dock"), /Try to beat it/);
  await panel.getByRole("button", { name: /^stoppable/ }).click();
  await sees(panel.locator(".dock"), /one play of the strategy/);
  await code.photograph("coalition");

  await code.open("arbiter.ctls");
  await sees(code.status, /AHT/);
  await code.run("CTL*: Check Validity");
  await sees(panel.locator("header"), /Invalid\s+a countermodel with/);
  await panel.locator(".viewport svg").waitFor();
  await code.photograph("model");
});
