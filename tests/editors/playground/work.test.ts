// The user's text: in links, across reloads and tabs, in files, and when something fails.

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { eventually } from "../vscode/workbench.ts";
import { fixture, sees, type Tab, Visitor, visits } from "./tab.ts";

const visit = await visits();

/** A realisable one that holds `comment`. */
function specification(comment: string): string {
  return `// ${comment}\nINPUTS { r; }\nOUTPUTS { g; }\nGUARANTEE { G (r -> F g); }\n`;
}

function fragmentOf(text: string | Buffer, name = "sent.ctls"): string {
  return `#${new URLSearchParams({ name, text: deflateSync(text).toString("base64url") })}`;
}

async function follow({ page }: Tab, fragment: string): Promise<void> {
  await page.evaluate((hash) => location.assign(hash), fragment);
}

visit("a link brings the text to another browser, and replaces work only if asked to", async (visitor) => {
  const sent = specification("Grüße, 電梯 and 🛗");
  const tab = await visitor.open();
  await tab.write(sent);
  await tab.press("Share");
  await sees(tab.notice, /The link is copied/);
  const link = await tab.page.evaluate(() => navigator.clipboard.readText());
  assert.equal(tab.page.url(), link);
  const own = specification("mine");
  await tab.write(own);
  await eventually(() => assert.equal(tab.page.url(), visitor.site.url));

  const second = await visitor.open(link);
  await second.press("Keep my work");
  await second.holds(own);
  await second.page.goto(link);
  await second.press("Open lift.ctls");
  await second.holds(sent);
  await second.press("Drafts");
  await second.dialog.locator(".card").last().click();
  await second.holds(own);

  const stranger = await Visitor.of(visitor.site);
  const theirs = await stranger.open(link);
  await theirs.holds(sent);
  await theirs.reaches("Realisable");
  await stranger.leave();
});

visit("work survives a reload, a second tab, and the closing of both", async (visitor) => {
  const [first, second] = [specification("first"), specification("second")];
  const one = await visitor.open();
  await one.write(first);
  await one.page.reload();
  await one.holds(first);

  const other = await visitor.open();
  await other.holds(first);
  await other.write(second);
  await other.page.reload();
  await one.page.reload();
  await one.holds(first);
  await other.holds(second);
  await other.press("New");
  await other.page.keyboard.press("Escape");
  await other.holds(second);
  await one.page.close();
  await other.page.close();

  const later = await visitor.open();
  const newest = await later.text();
  await later.press("Drafts");
  await later.dialog.locator(".card").nth(1).click();
  assert.deepEqual([newest, await later.text()].sort(), [first, second]);
});

visit("a damaged or oversized link gets a message, and leaves the work alone", async (visitor) => {
  const good = fragmentOf(fixture("arbiter.ctls"));
  const tab = await visitor.open(visitor.site.url + good.slice(0, -9));
  await sees(tab.notice, /This link is damaged/);
  const own = specification("mine");
  await tab.write(own);
  const flipped = good.slice(0, 80) + (good[80] === "A" ? "B" : "A") + good.slice(81);
  const cases: [string, RegExp][] = [
    [flipped, /damaged/],
    ["#%E0%A4%A", /damaged/],
    ["#text=***", /damaged/],
    [fragmentOf(Buffer.from([0xff, 0xc0])), /damaged/],
    [fragmentOf(Buffer.alloc(200 << 20, " ")), /too large/],
    [`#text=${"A".repeat(1_700_000)}`, /too large/],
  ];
  for (const [fragment, message] of cases) {
    await follow(tab, fragment);
    await sees(tab.notice, message);
    await tab.press("Dismiss");
  }
  await tab.holds(own);

  await tab.openFiles({ "long.ctls": `// ${"long ".repeat(20)}\n`.repeat(11_000) });
  await tab.press("Open long.ctls", "Share");
  await sees(tab.notice, /A link holds 1 MiB of text at most/);
});

visit("markup in a link stays text wherever it is shown", async (visitor) => {
  const markup = `<img src=x onerror="document.body.remove()"> ![a](x.png) <b>bold</b>`;
  const text = `// ${markup}\n${fixture("markup.ctls")}`;
  const tab = await visitor.open(visitor.site.url + fragmentOf(text, "<img src=x><b>.ctls"));
  const isInert = async (): Promise<void> =>
    assert.equal(await tab.page.locator("main :is(img[src], script, b, a), dialog :is(img, b)").count(), 0);
  await tab.reaches("Unrealisable");
  await tab.button("<img src=x><b>.ctls").waitFor();
  await tab.goTo("never(@g)");
  await tab.editor.press("Control+i");
  await sees(tab.page.locator(".cm-tooltip-hover"), /<script>alert\("x"\)<\/script> <b>bold<\/b> \[link\]/);
  await isInert();
  await tab.press("Explain");
  await sees(tab.result, /never\(@g\)/);
  await isInert();
  await tab.press("Drawing");
  await tab.result.locator(".viewport svg").waitFor();
  await tab.editor.press("Control+End");
  await tab.page.keyboard.insertText(`IMPORT "<b><img src=x>.ctls";`);
  await sees(tab.problems, /<b><img src=x>/);
  await tab.press("Drafts");
  await sees(tab.dialog, /<img src=x><b>/);
  await isInert();
});

visit("files are opened and dropped as users save them", async (visitor) => {
  const tab = await visitor.open();
  const text = specification("20 °C");
  const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
  await tab.openFiles({ "wide.ctls": Buffer.from(windows, "utf16le") });
  await tab.holds(text);
  await tab.openFiles({ "BIG.CTLS": Buffer.from(windows, "utf16le").swap16() });
  await tab.press("Open BIG.ctls");
  await tab.holds(text);
  await tab.openFiles({ "program.ctls": Buffer.from([0x7f, 0x45, 0, 0]) });
  await sees(tab.notice, /program.ctls is not a text file/);

  // `A` is a name in TLSF alone.
  const tlsf = `\ufeffINFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Mealy TARGET: Mealy }\r
MAIN { INPUTS { A; } OUTPUTS { g; } GUARANTEES { G (A <-> X g); G (g <-> X A); } }`;
  const dataTransfer = await tab.page.evaluateHandle((content) => {
    const dragged = new DataTransfer();
    dragged.items.add(new File([content], "oracle.tlsf"));
    return dragged;
  }, tlsf);
  await tab.editor.dispatchEvent("drop", { dataTransfer });
  await tab.press("Open oracle.tlsf");
  await tab.reaches("Unrealisable");
  const saved = await tab.downloaded(() => tab.press("Save"));
  assert.deepEqual(saved, { name: "oracle.tlsf", text: tlsf.replace(/[\ufeff\r]/g, "") });

  await tab.openFiles({ "lamp.spectra": fixture("lamp.spectra") });
  await tab.press("Open lamp.ctls");
  await sees(tab.editor, /follows: button -> next\(lit\)/);
  await tab.openFiles({ "bad.spectra": "spec Bad\ngar G unheard_of;" });
  await sees(tab.notice, /Cannot import bad.spectra.\nline 2/);

  await tab.openFiles({ "tank-plant.ctls": fixture("tank-plant.ctls"), "tank.ctls": fixture("tank.ctls") });
  await tab.press("Open tank.ctls");
  await tab.reaches("Realisable");
  await tab.openFiles({ "sump.ctls": fixture("sump.ctls"), "sump.csv": fixture("sump.csv") });
  await tab.press("Open sump.ctls");
  await sees(tab.result, /Violated\s+In step 91/);
});

visit("a server that dies is restarted, with the text and its history intact", async (visitor) => {
  const tab = await visitor.open();
  await tab.reaches("Realisable");
  const lift = await tab.text();
  await tab.write(fixture("conflict.ctls"));
  await tab.reaches("Unrealisable");
  // One of them is the server's, and its end is that of the others.
  const fail = (): void => reportError(new Error("a fault for the test"));
  await Promise.allSettled(tab.page.workers().map((worker) => worker.evaluate(fail)));
  await sees(tab.notice, /has been restarted.*a fault for the test/);
  await tab.holds(fixture("conflict.ctls"));
  await tab.reaches("Unrealisable");
  await tab.editor.press("Control+z");
  await tab.holds(lift);
  await tab.reaches("Realisable");
  visitor.expect(/a fault for the test/);
});

visit("without its module or its storage, the page says so and goes on", async (visitor) => {
  await visitor.context.route("**/ctlstar.wasm*", (route) => route.fulfill({ status: 503 }));
  await visitor.context.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  const tab = await visitor.open();
  await sees(tab.notice, /The solver cannot run.*503/);
  await visitor.context.unrouteAll();
  await tab.press("Try again");
  await tab.reaches("Realisable");
  await tab.write(specification("mine"));
  await sees(tab.notice, /cannot keep this text/);
  await tab.press("New");
  await sees(tab.dialog, /It is lost, unless you have saved it/);
  visitor.expect(/status of 503/);
});

visit("a browser without WebAssembly is told so", async (visitor) => {
  await visitor.context.addInitScript(() => Reflect.deleteProperty(globalThis, "WebAssembly"));
  const { page } = await visitor.open();
  await sees(page.getByRole("alert"), /This browser lacks WebAssembly\. Open the page in/);
});
