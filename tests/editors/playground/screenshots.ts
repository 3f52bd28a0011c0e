// Photographs each view of the playground, on a laptop and a phone, in both themes.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { startSite } from "./site.ts";
import { fixture, laptop, phone, sees, type Tab, Visitor } from "./tab.ts";

const [folder = "."] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });

const faulty = `INFO    { SEMANTICS: Mealy }
INPUTS  { request; cancel; }
OUTPUTS { grant; }

GUARANTEE {
  serves: G (request -> F grnt);
  rests: AG EF !grant;
}
`;

async function tour(tab: Tab, size: string): Promise<void> {
  const { page, editor, result, dialog } = tab;
  const isPhone = size === "phone";
  async function shoot(name: string): Promise<void> {
    for (const colorScheme of ["light", "dark"] as const) {
      await page.emulateMedia({ colorScheme });
      await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
      await page.screenshot({ path: join(folder, `${name}-${size}-${colorScheme}.png`) });
    }
  }
  const press = (menu: string, name: string): Promise<void> => (isPhone ? tab.pick(menu, name) : tab.press(name));
  const toEditor = (): Promise<void> => tab.press(...(isPhone ? ["Specification"] : []));
  async function shootDialog(name: string): Promise<void> {
    await dialog.waitFor();
    await shoot(name);
    await page.keyboard.press("Escape");
  }

  await tab.reaches("Realisable");
  await shoot("start");
  if (isPhone) {
    await tab.press("About");
    await shoot("about");
    await toEditor();
  }
  await tab.goTo("AG EFG", 3);
  await tab.pick("Edit", "Describe");
  await page.locator(".cm-tooltip-hover table").waitFor();
  await shoot("hover");
  await editor.press("Escape");

  await tab.press("Synthesise");
  await result.getByRole("switch", { name: "button[2]" }).click();
  for (const step of [1, 2, 3]) {
    await result.getByTitle("Take one step").click();
    await sees(result, new RegExp(`Step ${step}`));
  }
  await shoot("rules");
  await tab.press("Export…");
  await shootDialog("export");
  await press("More", "LTL");
  await sees(result, /INPUTS/);
  await shoot("ltl");
  await toEditor();
  await tab.goTo("for 5 expect open", 13);
  await page.keyboard.insertText("!");
  await press("More", "Scenarios");
  await sees(result, /Failed/);
  await shoot("scenarios");
  await tab.press("More");
  await shoot("menu");
  await page.getByRole("menuitem", { name: "Simulate" }).click();
  await sees(result, /Another run/);
  await shoot("simulation");

  await tab.press("Examples");
  await dialog.waitFor();
  await shoot("examples");
  await tab.press("three_witnesses");
  await tab.button("Keep my work").waitFor();
  await shoot("replace");
  await tab.press("Open three_witnesses.ctls", "Synthesise");
  await result.locator(".viewport svg").waitFor();
  await shoot("graph");

  await tab.press("Examples", "unrealizable", "Explain");
  await tab.button("Apply").first().waitFor();
  await shoot("conflict");

  await toEditor();
  await tab.write(faulty);
  await tab.problems.locator(".fixes").first().waitFor();
  await shoot("errors");
  await tab.goTo("grnt", 2);
  await editor.press("Control+Space");
  await page.getByRole("listbox").waitFor();
  await shoot("completion");
  await editor.press("Escape");
  await tab.press("Share");
  await tab.notice.waitFor();
  await shoot("share");
  for (const name of ["Drafts", "Settings", "Help"]) {
    await press("Menu", name);
    await shootDialog(name.toLowerCase());
  }

  await tab.write(fixture("endless.ctls"));
  await tab.press("Synthesise");
  await sees(page.locator(".status-line"), /\d s/);
  await shoot("solving");
}

const site = await startSite();
try {
  for (const [size, device] of Object.entries({ laptop, phone })) {
    const visitor = await Visitor.of(site, { ...device, deviceScaleFactor: size === "phone" ? 2 : 1 });
    await tour(await visitor.open(), size);
    await visitor.leave();
  }
} finally {
  await site.stop();
}
