// Scenarios and simulation, in the packaged extension.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

const code = await Workbench.start();
const { page } = code;
afterEach((context) => code.photograph(context.name.replace(/\W+/g, "-").slice(0, 30)));
after(() => code.stop());

const sees = (locator, pattern) => eventually(async () => assert.match(await textOf(locator), pattern));
const lenses = () => code.editor.locator(".codelens-decoration");
const entry = (name) => page.locator(".test-explorer").getByRole("treeitem", { name });

test("the Testing view lists and runs the scenarios of a file that is not open", async () => {
  await page.getByRole("tab", { name: /^Testing/ }).click();
  await entry(/^scenarios\.ctls/).waitFor();
  await page
    .locator(".sidebar")
    .getByRole("button", { name: /^Run Tests/ })
    .click();
  await entry(/^scenarios\.ctls \(Failed\)/).waitFor();
  const file = entry(/^scenarios\.ctls/);
  await eventually(async () => {
    if ((await file.getAttribute("aria-expanded")) !== "true") await file.locator(".monaco-tl-twistie").click();
    assert.equal(await file.getAttribute("aria-expanded"), "true");
  });
  await entry(/^too_soon \(Failed\)/).waitFor();
  await entry(/^warms_up \(Passed\)/).waitFor();
});

test("a failure shows in place, and a lens runs the mended scenario", async () => {
  await code.open("scenarios.ctls");
  await lenses().getByText("Run the scenario").or(lenses().getByText("Failed after")).last().click();
  await sees(lenses(), /Failed after 2s/);
  await code.editor.locator(".squiggly-error").waitFor();
  await code.photograph("failure-in-place");
  await page.keyboard.press("Escape");
  await code.replace("within 2s", "within 5s");
  await code.editor.locator(".squiggly-error").waitFor({ state: "detached" });
  await lenses().getByText("Run the scenario").last().click();
  await entry(/^too_soon \(Passed\)/).waitFor();
});

test("the view follows a new name, and a simulation opens its report", async () => {
  await code.replace("warms_up", "heats_up");
  await entry(/^heats_up/).waitFor();
  await code.run("CTL*: Simulate the Controller");
  await sees(page.locator('.monaco-editor[data-uri^="untitled:"]'), /Simulated 100000 steps/);
});
