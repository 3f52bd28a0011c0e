// From an empty page to C that runs, and the other commands on the way.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { root } from "./site.ts";
import { fixture, phone, sees, visits } from "./tab.ts";

const visit = await visits();

const driver = `#include <stdio.h>
#include "untitled.c"
int main(void) {
    fan_state state;
    fan_inputs in = {0};
    fan_outputs out;
    fan_reset(&state);
    for (int step = 0; step < 4; step++) {
        in.hot = step > 0;
        in.open = step == 2;
        fan_step(&state, &in, &out);
        printf("%d", out.spin);
    }
    return 0;
}
`;

function outputOf(code: string): string {
  const cwd = mkdtempSync(join(tmpdir(), "ctlstar-playground-"));
  try {
    writeFileSync(join(cwd, "untitled.c"), code);
    writeFileSync(join(cwd, "main.c"), driver);
    execFileSync("cc", ["-std=c99", "-Wall", "-Werror", "main.c", "-o", "fan"], { cwd });
    return execFileSync("./fan", { cwd, encoding: "utf8" });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

visit("a specification is typed, mended and synthesised, and its C runs", async (visitor) => {
  const tab = await visitor.open();
  await tab.press("New");
  await sees(tab.status, /No guarantees yet/);
  await tab.page.keyboard.type("INPUTS {\nhot; open;\n}\nOUTPUTS { spin; }\n");
  await tab.holds("INPUTS {\n  hot; open;\n}\nOUTPUTS { spin; }\n");
  await tab.page.keyboard.type("ASSERT { cools: hot -> spin; safe: open -> !spn; }\n");
  await sees(tab.status, /1 error/);
  await tab.problems.getByRole("button", { name: "Change to spin" }).click();
  await tab.reaches("Unrealisable");

  await tab.write(`INFO { SEMANTICS: Mealy }
INPUTS { hot; open; }
OUTPUTS { spin; }
ASSERT { cools: hot -> spin; safe: open -> !spin; rests: spin -> hot; }`);
  await tab.press("Synthesise");
  await sees(tab.result.getByRole("region", { name: "Conflict" }), /cools[\s\S]*safe/);
  const givesWay = tab.result.locator(".ways-out li", {
    has: tab.page.locator(".rewritten", { hasText: /hot.*spin/ }),
  });
  await givesWay.getByRole("button", { name: "Apply" }).click();
  await tab.reaches("Realisable");
  await sees(tab.result, /Stale/);

  await tab.press("Synthesise");
  await tab.result.locator(".viewport svg").waitFor();
  await tab.result.getByRole("switch", { name: "hot" }).click();
  await tab.page.keyboard.press("s");
  await sees(tab.result, /Step 1/);
  await tab.press("Export…", "C");
  await tab.dialog.getByRole("textbox").fill("a fan");
  await tab.press("OK");
  await sees(tab.dialog.getByRole("alert"), /Write a letter/);
  await tab.dialog.getByRole("textbox").fill("fan");
  const { name, text } = await tab.downloaded(() => tab.press("OK", "Without a monitor"));
  assert.equal(name, "untitled.c");
  assert.equal(outputOf(text), "0101");

  await tab.press("Save scenario…");
  await tab.dialog.getByRole("textbox").fill("heat");
  await tab.press("OK");
  await sees(tab.editor, /SCENARIO heat/);
  // The panel's keys are its own only while it has the focus.
  await tab.page.keyboard.type("// surf");
  await tab.press("Scenarios");
  await sees(tab.result, /heat\s+passed/);
  await tab.page.getByRole("tab", { name: "Machine" }).click();
  await sees(tab.result, /Step 1/);
});

visit("it opens on the lift with its verdict, and offers every example and row", async (visitor) => {
  const tab = await visitor.open();
  await sees(tab.status, /^Realisable/);
  await sees(tab.editor.locator(".sem-input"), /floor/);
  await tab.goTo("AG EFG", 3);
  await tab.editor.getByText("EFG", { exact: true }).hover();
  await sees(tab.page.locator(".cm-tooltip-hover"), /Generated LTL[\s\S]*AHT states[\s\S]*LTL size/);

  await tab.goTo("for 5 expect open", 13);
  await tab.page.keyboard.type("!");
  await tab.press("Scenarios");
  await sees(tab.result, /serves_a_call\s+failed[\s\S]*because no_trap/);
  await tab.editor.press("Control+z");

  await tab.press("Examples");
  const files = ["examples", "benches/paper"].flatMap((folder) => readdirSync(join(root, folder)).sort());
  const expected = files.filter((name) => /\.(ctls|tlsf)$/.test(name)).map((name) => parse(name).name);
  assert.deepEqual(await tab.dialog.locator(".card strong").allInnerTexts(), expected);
  await tab.press("loop_arbiter2");
  await tab.pick("More", "Find the fewest states");
  await sees(tab.result.locator("header"), /4 states/);
  await tab.press("LTL");
  await sees(tab.result, /Reduced from CTL\*/);
  assert.equal((await tab.downloaded(() => tab.press("Download"))).name, "loop_arbiter2_ltl.tlsf");
  await tab.goTo("r_1;");
  await tab.page.keyboard.insertText("spare; ");
  await sees(tab.result, /spare/);
});

visit("the editor completes, helps with a call, renames, formats and goes to a definition", async (visitor) => {
  const tab = await visitor.open();
  const { keyboard } = tab.page;
  await tab.write(
    "DEFINITIONS{answers(cause,effect)=G(cause->F effect);}\nINPUTS{request;}OUTPUTS{grant;}\nGUARANTEE{}",
  );
  await keyboard.press("ArrowLeft");
  await keyboard.type("answers(");
  await sees(tab.page.locator(".cm-lsp-active-parameter"), /cause/);
  await keyboard.type("requ");
  await tab.page.getByRole("option", { name: /request/ }).click();
  await keyboard.type(",grant);");
  await tab.reaches("Realisable");

  await tab.goTo("request,");
  await keyboard.press("F2");
  await tab.dialog.getByRole("textbox").fill("call");
  await keyboard.press("Enter");
  await sees(tab.editor, /INPUTS\{call;\}/);
  await tab.press("Format");
  await sees(tab.editor, /answers\(call, grant\);/);

  await tab.write("IMPORT patterns;\nINPUTS { r; } OUTPUTS { g; }\nGUARANTEE { response(r, g); }");
  await tab.goTo("response");
  await keyboard.press("F12");
  await sees(tab.result, /patterns\.ctls[\s\S]*response\(/);
});

visit("Stop ends a solver that never would, and the editor works meanwhile", async (visitor) => {
  const tab = await visitor.open();
  await tab.press("Settings");
  await tab.dialog.getByLabel("Seconds").fill("0");
  await tab.dialog.getByLabel("as I type").uncheck();
  await tab.press("Apply");
  await tab.reaches("Realisable");
  await tab.write(fixture("endless.ctls"));
  await tab.press("Synthesise");
  await sees(tab.status, /Synthesising/);
  await sees(tab.page.locator(".status-line > .detail"), /\w/);

  await tab.editor.pressSequentially("ASSERT { unheard_of; }");
  await sees(tab.problems, /unheard_of is not declared/);
  await sees(tab.status, /Synthesising/);
  await tab.write(fixture("endless.ctls"));
  const ended = Promise.any(tab.page.workers().map((worker) => new Promise((resolve) => worker.on("close", resolve))));
  await tab.press("Stop");
  await sees(tab.status, /Stopped/);
  await ended;

  await tab.write(fixture("arbiter.ctls"));
  await tab.press("Check");
  await tab.reaches("Realisable");
});

visit("the keyboard alone opens an example, explains it, and leaves the editor", async (visitor) => {
  const tab = await visitor.open();
  const { keyboard } = tab.page;
  async function reach(name: string, key = "Tab"): Promise<void> {
    const focused = tab.button(name).and(tab.page.locator(":focus"));
    for (let presses = 0; (await focused.count()) === 0; presses++) {
      assert.ok(presses < 40, `${key} does not reach ${name}`);
      await keyboard.press(key);
    }
    await keyboard.press("Enter");
  }
  await tab.editor.waitFor();
  await reach("Examples");
  await reach("unrealizable", "ArrowDown");
  await tab.reaches("Unrealisable");
  await reach("Explain");
  await tab.button("Apply").first().waitFor();
  await reach("Apply");
  await tab.reaches("Realisable");
  await reach("More", "Shift+Tab");
  await keyboard.press("ArrowDown");
  await keyboard.press("Enter");
  await sees(tab.result, /Simulated/);
});

visit(
  "a phone shows one pane at a time, and nothing sticks out",
  async (visitor) => {
    const tab = await visitor.open();
    await tab.press("Examples", "unrealizable", "Explain");
    await tab.result.getByTitle("Show in the source").first().waitFor();
    assert.ok(await tab.editor.isHidden());
    const sticksOut = (buttons: Element[]): boolean =>
      buttons.some((button) => button.getBoundingClientRect().right > window.innerWidth);
    assert.equal(await tab.page.getByRole("button").evaluateAll(sticksOut), false);
    await tab.result.getByTitle("Show in the source").first().tap();
    await tab.editor.and(tab.page.locator(":focus")).waitFor();
    assert.equal(await tab.page.evaluate(() => String(getSelection())), "always: AG g;");
  },
  phone,
);
