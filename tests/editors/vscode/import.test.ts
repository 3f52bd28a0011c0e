// A Spectra file becomes a specification.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

const code = await Workbench.start();
after(() => code.stop());

test("the result opens unsaved, and is checked", async () => {
  await code.open("lamp.spectra");
  await code.run("CTL*: Import a Spectra or Slugs File");
  await code.toast("Imported lamp.spectra").waitFor();
  await eventually(async () => assert.match(await textOf(code.editor), /follows: button -> next\(lit\)/));
  await eventually(async () => assert.match(await textOf(code.status), /Realisable/));
});

test("an error in the unsaved source is marked there", async () => {
  await code.open("lamp.spectra");
  await code.editor.click();
  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.insertText("gar nest;");
  await code.run("CTL*: Import a Spectra or Slugs File");
  await code.toast("`nest` is not declared").waitFor();
  await code.editor.locator(".squiggly-error").waitFor();
});
