// From opening a file to a machine or a conflict, in the packaged extension.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { eventually, textOf, Workbench } from "./workbench.ts";

// With no live check, every verdict and every solver below comes from a click.
const code = await Workbench.start({ settings: { "ctlstar.liveCheck": false, "ctlstar.timeout": 0 } });
const { page, panel } = code;
after(() => code.stop());

const sees = (locator, pattern) => eventually(async () => assert.match(await textOf(locator), pattern));
const button = (name) => panel.getByRole("button", { name, exact: true });
const ahtSize = () => eventually(async () => Number(/AHT (\d+)/.exec(await textOf(code.status))[1]));
const wave = (signal) =>
  panel.locator(".waveform tr", { has: panel.getByRole("rowheader", { name: signal, exact: true }) });
const seesWave = (signal, values) =>
  eventually(async () => assert.equal((await wave(signal).locator("td").allTextContents()).join(""), values));

test("an error appears, and its quick fix mends it", async () => {
  await code.open("arbiter.ctls");
  await code.replace("grant);", "grunt);");
  await code.editor.locator(".squiggly-error").waitFor();
  await sees(code.status, /1 error/);
  await code.clickOn("runt");
  await page.keyboard.press("Control+.");
  await sees(page.locator(".action-widget .monaco-list-row.focused"), /grant/);
  await page.keyboard.press("Enter");
  await code.editor.locator(".squiggly-error").waitFor({ state: "detached" });
  await sees(code.editor, /idle\(grant\);/);
});

test("a hover gives the LTL and the sizes", async () => {
  await sees(await code.hover("EFG"), /there is a path.*v_reset.*AHT states\s+2\b.*UCW states/s);
  await page.keyboard.press("Escape");
});

test("the sizes and the read-only LTL follow an edit", async () => {
  const before = await ahtSize();
  await code.run("CTL*: Show the Generated LTL");
  const ltl = page.locator('.monaco-editor[data-uri^="ctlstar-ltl:"]');
  await sees(ltl, /v_reset/);
  await code.replace("reset:", "more: AG EF (grant[0] && X X X grant[1]);\n  reset:");
  await eventually(async () => assert.ok((await ahtSize()) > before));
  await sees(code.editor.locator(".codelens-decoration"), new RegExp(`AHT ${await ahtSize()}\\b`));
  await sees(ltl, /v_more/);
  await ltl.click();
  await page.keyboard.type("x");
  await page.getByText("Cannot edit in read-only editor").first().waitFor();
});

test("one click checks, and one more draws the machine", async () => {
  await code.open("delay.ctls");
  await sees(code.status, /Not checked/);
  await code.titleButton("Check Realisability").click();
  await sees(code.status, /Realisable · AHT \d+/);
  await code
    .toast(/realisable/i)
    .getByRole("button", { name: "Show the Machine" })
    .click();
  await panel.locator(".node.current").waitFor();
});

test("a step lights up the next state and grows the waveform, by mouse and by keyboard", async () => {
  const current = () => panel.locator(".node.current").getAttribute("id");
  const first = await current();
  await panel.getByRole("switch", { name: "r" }).click();
  await button("Step").last().click();
  await seesWave("g", "01");
  assert.notEqual(await current(), first);
  await page.keyboard.type("1");
  await seesWave("r", "10");
  await page.keyboard.type("ss");
  await seesWave("g", "0100");
  await page.keyboard.type("u");
  await seesWave("g", "010");
  await button("Reset").click();
  await seesWave("g", "0");
  assert.equal(await current(), first);
});

test("the drawing pans and zooms", async () => {
  const box = () => panel.locator(".viewport svg").boundingBox();
  const fitted = await box();
  await button("Zoom in").click();
  assert.ok((await box()).width > fitted.width);
  await button("Fit").click();
  await panel.getByRole("application").press("ArrowLeft");
  assert.ok((await box()).x > fitted.x);
});

test("choosing an E shows its witness", async () => {
  await panel.getByRole("button", { name: /busy/ }).click();
  await eventually(async () => assert.match((await wave("g").locator("td.loop").allTextContents()).join(""), /^1+$/));
  assert.ok(await panel.locator(".edge.lit").count());
});

test("an edit of the meaning marks the panel stale, and an export is still of the machine shown", async () => {
  await code.replace("OUTPUTS { g; }", "OUTPUTS { g; extra; }");
  await sees(panel.locator(".banner"), /Stale/);
  for (const [format, file, pattern] of [
    ["Verilog", "delay.v", /endmodule/],
    ["AIGER", "delay.aag", /^aag /],
    ["HOA", "delay.hoa", /^HOA: v1/],
    ["DOT", "delay.dot", /^digraph/],
    ["JSON", "delay.json", /^\{/],
  ]) {
    await button("Export…").click();
    await code.pick(format);
    if (format === "Verilog") {
      await code.answer("Name the Code", "delay");
      await code.pick("Without a monitor");
    }
    await eventually(async () => assert.ok((await page.locator(".quick-input-box input").inputValue()).endsWith(file)));
    await page.keyboard.press("Enter");
    await eventually(() => assert.match(readFileSync(join(code.server.workspace, file), "utf8"), pattern));
    assert.doesNotMatch(readFileSync(join(code.server.workspace, file), "utf8"), /extra/);
    await code.toast(file).waitFor();
    await code.run("Notifications: Clear All Notifications");
  }
  await button("Run again").click();
  await wave("extra").waitFor();
  assert.equal(await panel.locator(".banner").count(), 0);
});

test("a conflict lists its properties as links that follow edits, and can be played", async () => {
  await code.open("conflict.ctls");
  await code.editor.locator(".codelens-decoration a", { hasText: /Synthesi/ }).click();
  await sees(panel.locator(".properties"), /^response\s+AG \(r -> F g\)\s+line 5\s+rest\s+AFG !g\s+line 7$/);
  await sees(panel.locator(".winning-play"), /↻.*fails from here/s);
  await sees(panel.locator(".ways-out"), /FG !r/);
  await sees(code.status, /Unrealisable · AHT \d+ ·\s+checked/);
  await button("Drawing").click();
  await panel.locator(".node.current").waitFor();
  await button("Conflict").click();

  await code.replace("INPUTS", "// a comment\nINPUTS");
  await sees(panel.locator(".properties"), /line 8$/);
  await panel.getByRole("button", { name: /^rest/ }).click();
  await sees(page.locator('[id="status.editor.selection"]'), /Ln 8,/);
  assert.equal(await panel.locator(".banner").count(), 0);

  await panel.getByRole("switch", { name: "g", exact: true }).click();
  await button("Step").click();
  await seesWave("g", "11");

  await panel.locator(".ways-out li", { hasText: "FG !r" }).getByRole("button").click();
  await sees(code.editor, /ASSUME/);
  await sees(panel.locator(".banner"), /Stale/);
});

test("the key binding checks, a play under an E is lost, and the AHT is drawn", async () => {
  await code.open("promise.ctls");
  await code.clickOn("starve");
  await page.keyboard.press("Control+Alt+Enter");
  await code.toast(/unrealisable/i).waitFor();
  await code.run("CTL*: Explain the Verdict");
  await button("Drawing").click();
  await panel.getByRole("switch", { name: "g", exact: true }).click();
  await eventually(async () => {
    if (await button("Step").count()) await button("Step").click();
    assert.match(await panel.locator(".node.current").textContent(), /has lost/);
  });
  await code.run("CTL*: Draw the AHT");
  await sees(panel.locator("h1"), /AHT/);
  await panel.locator(".cluster", { hasText: "starve" }).waitFor();
});

test("a user's markup stays text, and the panel runs no script but its own", async () => {
  await code.open("markup.ctls");
  const hover = await code.hover("never(@g)");
  await sees(hover, /<script>alert\("x"\)<\/script> <b>bold<\/b> \[link\]\(command:ctlstar.stop\) back\\slash/);
  await page.keyboard.press("Escape");
  await code.run("CTL*: Explain the Verdict");
  await sees(panel.locator(".conflict"), /never\(@g\)/);
  await wave("r'").waitFor();
  await button("Drawing").click();
  await panel.locator(".node").first().waitFor();
  assert.equal(await panel.locator("main :is(img, script, b)").count(), 0);
  const ran = await panel.locator("body").evaluate((body) => {
    body.append(Object.assign(document.createElement("script"), { text: "document.body.dataset.ran = 'yes'" }));
    return body.dataset.ran;
  });
  assert.equal(ran, undefined);
});

test("a machine too large to draw can still be stepped", async () => {
  await code.open("counter.ctls");
  await code.titleButton("Synthesise a Machine").click();
  await sees(panel.locator(".summary"), /\d+ states, \d+ latches and \d+ gates/);
  assert.equal(await button("Drawing").count(), 0);
  await panel.getByRole("switch", { name: "tick" }).click();
  await button("Step").last().click();
  await button("Step").last().click();
  await seesWave("c[1]", "001");
});

test("a tangle shows the present state and its neighbours, and is drawn whole on request", async () => {
  await code.open("tangle.ctls");
  await code.titleButton("Synthesise a Machine").click();
  await button("Present state").click();
  await eventually(async () => assert.equal(await panel.locator(".neighbours li").count(), 4));
  const first = await textOf(panel.locator(".present .state"));
  await button("Step").last().click();
  await sees(panel.locator(".came-from"), /from 0/);
  assert.notEqual(await textOf(panel.locator(".present .state")), first);
  await button("Drawing").click();
  await panel.locator(".node.current").waitFor();
});

test("Stop ends the solver", async () => {
  const solvers = () => code.processes().filter(({ isServer }) => !isServer);
  await code.open("endless.ctls");
  await code.titleButton("Synthesise a Machine").click();
  await sees(code.status, /Solving/);
  await eventually(() => assert.equal(solvers().length, 1));
  await code.titleButton("Stop Solving").click();
  await eventually(() => assert.deepEqual(solvers(), []));
  await code.titleButton("Check Realisability").waitFor();
  await sees(code.status, /Not checked/);
  assert.equal(await page.locator(".notification-toast .codicon-error").count(), 0);
});

test("a crash says what to do, and Restart mends it", async () => {
  await code.open("delay.ctls");
  await sees(code.status, /AHT/);
  process.kill(code.processes().find(({ isServer }) => isServer).pid, "SIGKILL");
  await code.toast("stopped unexpectedly").getByRole("button", { name: "Restart" }).click();
  await code.titleButton("Synthesise a Machine").click();
  await panel.locator(".node.current").waitFor();
});
