// What a user does and sees in VS Code, through a browser.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type FrameLocator, type Locator, type Page } from "playwright-core";
import { type CodeServer, type Options, startCodeServer } from "./code-server.ts";

/** Only ever ends a test that has failed. */
const patienceMs = 60_000;

/** Retries `check` until it throws nothing. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(150);
    }
  }
}

/** The editor draws spaces as non-breaking ones. */
export async function textOf(locator: Locator): Promise<string> {
  return (await locator.allInnerTexts()).join("\n").replaceAll("\u00a0", " ");
}

export class Workbench {
  readonly server: CodeServer;
  readonly page: Page;
  private readonly browser: Browser;

  private constructor(server: CodeServer, browser: Browser, page: Page) {
    this.server = server;
    this.browser = browser;
    this.page = page;
  }

  static async start(options: Options = {}): Promise<Workbench> {
    const server = await startCodeServer(options);
    const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    const browser = await chromium.launch({ executablePath });
    const page = await browser.newPage({ viewport: { width: 1400, height: 820 }, reducedMotion: "reduce" });
    page.setDefaultTimeout(patienceMs);
    await page.goto(server.url);
    await page.getByRole("treeitem", { name: "arbiter.ctls" }).waitFor();
    return new Workbench(server, browser, page);
  }

  async stop(): Promise<void> {
    await this.browser.close();
    await this.server.stop();
  }

  /** The editor in the first group, which holds the specification. */
  get editor(): Locator {
    return this.page.locator(".editor-group-container .editor-instance > .monaco-editor").first();
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  get status(): Locator {
    return this.page.locator('[id="ctlstar.ctlstar.verdict"]');
  }

  toast(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast").filter({ hasText: text });
  }

  titleButton(name: string): Locator {
    return this.page.locator(".editor-actions").getByRole("button", { name });
  }

  /** Types into the quick pick that is open, and takes the entry with that label. */
  async pick(label: string, prefix = ""): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    await widget.locator("input[type=text]").fill(prefix + label);
    await widget.locator(".label-name").getByText(label, { exact: true }).first().click();
  }

  /** Waits for the input box with this title, and answers it. */
  async answer(title: string, text: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget", { hasText: title });
    await widget.locator("input[type=text]").fill(text);
    await this.page.keyboard.press("Enter");
    await widget.waitFor({ state: "hidden" });
  }

  /** For a person to look at, if $CTLSTAR_SCREENSHOT gives the start of a path. */
  async photograph(name: string): Promise<void> {
    const start = process.env.CTLSTAR_SCREENSHOT;
    if (start) await this.page.screenshot({ path: `${start}${name}.png` });
  }

  async run(command: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.pick(command, ">");
  }

  /**
   * A webview takes the focus some time after it is given it, as when the editor beside it closes. A palette that has
   * opened in between then closes. So the panel goes first, and by the mouse.
   */
  private async closePanel(): Promise<void> {
    const tab = this.page.getByRole("tab", {
      name: /^(Machine|Conflict|AHT|Satisfiable|Unsatisfiable|Invalid|Valid|Log): /,
    });
    if (await tab.count()) await tab.click({ button: "middle" });
    await this.page.locator("iframe.webview").waitFor({ state: "detached" });
  }

  /** Closes every editor without saving, and opens a fixture. */
  async open(name: string): Promise<void> {
    await this.page.keyboard.press("Escape");
    await this.closePanel();
    const tabs = this.page.locator(".tabs-container .tab");
    for (let open = await tabs.count(); open > 0; open = await tabs.count()) {
      await this.run("View: Revert and Close Editor");
      await tabs.nth(open - 1).waitFor({ state: "detached" });
    }
    await this.run("Notifications: Clear All Notifications");
    await this.page.keyboard.press("F1");
    await this.pick(name);
    await this.editor.locator(".view-line").first().waitFor();
  }

  /** The middle of the first letter of `text` in the editor. */
  private placeOf(text: string): Promise<{ x: number; y: number }> {
    return eventually(() =>
      this.editor.evaluate((editor, wanted) => {
        for (const line of editor.querySelectorAll(".view-line")) {
          let offset = line.textContent.replaceAll("\u00a0", " ").indexOf(wanted);
          const pieces = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
          while (offset >= 0 && pieces.nextNode()) {
            const piece = pieces.currentNode as Text;
            if (offset < piece.length) {
              const range = new Range();
              range.setStart(piece, offset);
              range.setEnd(piece, offset + 1);
              const box = range.getBoundingClientRect();
              return { x: box.x + box.width / 4, y: box.y + box.height / 2 };
            }
            offset -= piece.length;
          }
        }
        throw new Error(`${wanted} is not in the editor`);
      }, text),
    );
  }

  async clickOn(text: string): Promise<void> {
    await this.editor.locator(".codelens-decoration a").first().waitFor();
    const { x, y } = await this.placeOf(text);
    await this.page.mouse.click(x, y);
  }

  async replace(old: string, replacement: string): Promise<void> {
    await this.clickOn(old);
    for (const _ of old) await this.page.keyboard.press("Shift+ArrowRight");
    await this.page.keyboard.insertText(replacement);
    await this.page.keyboard.press("Escape");
  }

  async hover(text: string): Promise<Locator> {
    await this.clickOn(text);
    await this.run("Show or Focus Hover");
    const hover = this.page.locator(".monaco-hover:visible").filter({ has: this.page.locator(".markdown-hover") });
    await hover.waitFor();
    return hover;
  }

  /** The processes that run the extension's bundled binary. */
  processes(): { pid: number; isServer: boolean }[] {
    return readdirSync("/proc").flatMap((pid) => {
      try {
        if (!readlinkSync(`/proc/${pid}/exe`).startsWith(this.server.extensions)) return [];
        return { pid: Number(pid), isServer: readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0")[1] === "lsp" };
      } catch {
        return []; // No process, or one that has just ended.
      }
    });
  }
}
