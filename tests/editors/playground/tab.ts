// What a user does and sees in one tab of the playground.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContext, BrowserContextOptions, Locator, Page } from "playwright-core";
import { eventually } from "../vscode/workbench.ts";
import { root, type Site, startSite } from "./site.ts";

export const laptop: BrowserContextOptions = { viewport: { width: 1366, height: 768 } };
export const phone: BrowserContextOptions = { viewport: { width: 390, height: 780 }, isMobile: true, hasTouch: true };

export function fixture(name: string): string {
  return readFileSync(join(root, "tests/editors/fixtures", name), "utf8");
}

export async function sees(locator: Locator, pattern: RegExp): Promise<void> {
  await eventually(async () => assert.match((await locator.allInnerTexts()).join("\n"), pattern));
}

/** A browser's profile. It notes what must never happen, in any of its tabs. */
export class Visitor {
  readonly site: Site;
  readonly context: BrowserContext;
  readonly faults: string[] = [];

  private constructor(site: Site, context: BrowserContext) {
    this.site = site;
    this.context = context;
  }

  static async of(site: Site, options: BrowserContextOptions = laptop): Promise<Visitor> {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await site.browser.newContext({ reducedMotion: "reduce", permissions, ...options });
    const visitor = new Visitor(site, context);
    const { faults } = visitor;
    // This only ever ends a test that has failed.
    context.setDefaultTimeout(60_000);
    context.on("request", (request) => request.url().startsWith(site.url) || faults.push(`asked ${request.url()}`));
    context.on("weberror", (error) => faults.push(`threw ${error.error().stack}`));
    // A violation of the content security policy is one of these.
    context.on("console", (message) => message.type() === "error" && faults.push(`logged ${message.text()}`));
    return visitor;
  }

  async open(url = this.site.url): Promise<Tab> {
    const page = await this.context.newPage();
    await page.goto(url);
    return new Tab(page);
  }

  /** The test itself has caused these faults. */
  expect(pattern: RegExp): void {
    this.faults.splice(0, Infinity, ...this.faults.filter((fault) => !pattern.test(fault)));
  }

  async leave(): Promise<void> {
    await this.context.close();
    assert.deepEqual([...this.faults, ...this.site.missed.splice(0)], []);
  }
}

export class Tab {
  readonly page: Page;
  readonly editor: Locator;
  readonly status: Locator;
  readonly dialog: Locator;
  readonly notice: Locator;
  readonly result: Locator;
  readonly problems: Locator;

  constructor(page: Page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Specification" });
    this.status = page.getByRole("status").first();
    this.dialog = page.getByRole("dialog");
    this.notice = page.locator(".notice");
    this.result = page.getByRole("tabpanel");
    this.problems = page.getByRole("list", { name: "Problems" });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  async press(...names: string[]): Promise<void> {
    for (const name of names) await this.button(name).click();
  }

  async pick(menu: string, item: string): Promise<void> {
    await this.press(menu);
    await this.page.getByRole("menuitem", { name: item }).click();
  }

  /** Waits for a verdict. On a slow machine the live check gives up, and a click on it checks for longer. */
  async reaches(verdict: string): Promise<void> {
    await eventually(async () => {
      const shown = (await this.status.textContent()) ?? "";
      if (shown.includes("after a quick check")) await this.status.dispatchEvent("click");
      assert.ok(shown.startsWith(verdict), shown);
    });
  }

  /** Replaces the text. */
  async write(text: string): Promise<void> {
    await this.editor.press("Control+a");
    await this.page.keyboard.insertText(text);
  }

  /** Puts the cursor `offset` characters into the first `text`, by the editor's search. */
  async goTo(text: string, offset = 0): Promise<void> {
    await this.editor.press("Control+Home");
    await this.editor.press("Control+f");
    const field = this.page.getByRole("textbox", { name: "Find" });
    await field.fill(text);
    for (const key of ["End", "Enter", "Escape"]) await field.press(key);
    await this.editor.press("ArrowLeft");
    for (let step = 0; step < offset; step++) await this.editor.press("ArrowRight");
  }

  async openFiles(files: Record<string, string | Buffer>): Promise<void> {
    const choosing = this.page.waitForEvent("filechooser");
    await this.editor.press("Control+o");
    const all = Object.entries(files).map(([name, bytes]) => ({ name, mimeType: "", buffer: Buffer.from(bytes) }));
    await (await choosing).setFiles(all);
  }

  async downloaded(act: () => Promise<void>): Promise<{ name: string; text: string }> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  /** The whole text, of which the editor draws only a part. */
  async text(): Promise<string> {
    return (await this.downloaded(() => this.editor.press("Control+s"))).text;
  }

  /** Waits until the editor holds just this. */
  async holds(text: string): Promise<void> {
    await eventually(async () => assert.equal(await this.text(), text));
  }
}

/** Starts one site for a file of tests, and gives what defines a test by a new visitor of it. */
export async function visits(): Promise<
  (name: string, visit: (visitor: Visitor) => Promise<void>, device?: BrowserContextOptions) => void
> {
  const site = await startSite();
  after(() => site.stop());
  return (name, visit, device) =>
    void test(name, async (context) => {
      const visitor = await Visitor.of(site, device);
      context.after(() => visitor.context.close());
      await visit(visitor);
      await visitor.leave();
    });
}
