// Takes the pictures for tests/editors/screenshots: `vscode-VIEW-THEME.png`.

import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { Workbench } from "./workbench.ts";

const themes: Record<string, string> = {
  light: "Light Modern",
  dark: "Dark Modern",
  contrast: "Default High Contrast",
};

/** The window without its title bar. */
const clip = { x: 0, y: 35, width: 1400, height: 785 };

const [folder = ".", ...chosen] = process.argv.slice(2);

/** The examples' plants in the window of a small laptop, each after a run and with an output explained. */
async function photographPlants(code: Workbench, theme: string): Promise<void> {
  const { page, panel } = code;
  const plants = [
    { file: "lift", on: ["button[3]"], length: "until floor == 1", output: /^motor: / },
    { file: "batch", on: ["order", "drain[0].is_shut", "drain[1].is_shut"], length: "for 1s", output: /^inlet.coil: / },
    { file: "island", on: ["wanted[2]", "wanted[7]", "is_open[7]"], length: "for 1.5s", output: /^coil\[2\]: / },
    { file: "flood", on: [], length: "for 5s" },
  ];
  await page.setViewportSize({ width: 1366, height: 680 });
  for (const { file, on, length, output } of plants) {
    await code.open(`${file}.ctls`);
    await code.run(output ? "CTL*: Synthesise a Machine" : "CTL*: Explain the Verdict");
    for (const name of on) await panel.getByRole("switch", { name, exact: true }).click();
    await panel.getByRole("textbox").fill(length);
    await panel.getByRole("button", { name: "Run", exact: true }).click();
    if (output) await panel.getByRole("button", { name: output }).click();
    await page.mouse.move(800, 668);
    await page.waitForTimeout(1500);
    await page.screenshot({
      path: join(folder, `vscode-${file}-${theme}.png`),
      clip: { ...clip, width: 1366, height: 645 },
    });
  }
  await page.setViewportSize({ width: 1400, height: 820 });
}

async function photograph(theme: string): Promise<void> {
  const code = await Workbench.start({
    settings: {
      "workbench.colorTheme": themes[theme] ?? assert.fail(`There is no theme ${theme}.`),
      "workbench.activityBar.location": "hidden",
      "breadcrumbs.enabled": false,
      "editor.fontSize": 14,
      "editor.lineHeight": 24,
      "editor.codeLensFontSize": 11,
      "editor.scrollBeyondLastLine": false,
      "editor.fontFamily": "JetBrains Mono NL, JetBrains Mono",
      "editor.wordWrap": "on",
      "editor.lightbulb.enabled": "off",
      "editor.occurrencesHighlight": "off",
      "editor.stickyScroll.enabled": false,
    },
  });
  for (const file of ["lift.ctls", "batch.ctls"]) {
    copyFileSync(join(import.meta.dirname, "../../../examples", file), join(code.server.workspace, file));
  }
  const { page, panel } = code;
  const step = (): Promise<void> => panel.locator(".actions .primary").click();

  async function shoot(view: string): Promise<void> {
    await page.mouse.move(400, 700);
    await page.waitForTimeout(1500); // Until hints, lenses and colours have settled.
    await page.screenshot({ path: join(folder, `vscode-${view}-${theme}.png`), clip });
  }

  try {
    await code.run("View: Close Primary Side Bar");
    await code.open("arbiter.ctls");
    await code.hover("EFG");
    await shoot("hover");
    await page.keyboard.press("Escape");

    await code.titleButton("Synthesise a Machine").click();
    for (const signal of ["request[0]", "request[1]", "", "request[0]", "request[1]", "request[0]", "", "request[0]"]) {
      if (signal) await panel.getByRole("switch", { name: signal }).click();
      await step();
    }
    await shoot("machine");
    await panel.getByRole("button", { name: /reset/ }).click();
    await shoot("witness");

    await code.run("CTL*: Explain the Verdict");
    await panel.locator(".report").waitFor();
    await shoot("explanation");

    await code.run("CTL*: Draw the AHT");
    await panel.getByRole("heading", { name: "AHT" }).waitFor();
    await panel.locator(".node").first().waitFor();
    await shoot("aht");
    await code.replace("n = 2", "n = 3");
    await shoot("stale");
    await code.run("CTL*: Show the Generated LTL");
    await shoot("ltl");

    await code.open("conflict.ctls");
    await code.run("CTL*: Explain the Verdict");
    for (let move = 0; move < 4; move++) {
      await panel.getByRole("switch", { name: "g", exact: true }).click();
      await step();
    }
    await shoot("conflict");

    await code.open("promise.ctls");
    await code.run("CTL*: Explain the Verdict");
    await panel.locator(".dock").waitFor();
    await shoot("promise");

    await code.open("tangle.ctls");
    await code.titleButton("Synthesise a Machine").click();
    await step();
    await shoot("crowded");

    await code.open("tank.ctls");
    await code.titleButton("Synthesise a Machine").click();
    for (const level of [0, 2, 4, 4, 8]) {
      await panel.getByRole("spinbutton", { name: "level" }).fill(`${level}`);
      await step();
    }
    await shoot("values");

    await photographPlants(code, theme);
    await code.open("delay.ctls");
    await code.run("Welcome: Open Walkthrough...");
    await code.pick("Get started with CTL* synthesis");
    await shoot("walkthrough");
  } finally {
    await code.stop();
  }
}

for (const theme of chosen.length ? chosen : Object.keys(themes)) await photograph(theme);
