// The figures of benches/playground. The host is on this machine, so no time is spent on a network.

import { type Site, startSite } from "./site.ts";
import { fixture, sees, type Tab, Visitor } from "./tab.ts";

const loads = 5;

function report(what: string, times: number[]): void {
  const sorted = times.map(Math.round).sort((one, other) => one - other);
  console.log(`${what}: median ${sorted[sorted.length >> 1]} ms, at most ${sorted.at(-1)} ms, of ${sorted.length}`);
}

function reportSize(site: Site, what: string, names: Iterable<string>): void {
  const bytes = [...names].reduce((sum, name) => sum + (site.files.get(name)?.length ?? 0), 0);
  console.log(`${what}: ${(bytes / 1e6).toFixed(2)} MB with gzip`);
}

/** By the page's own clock, which starts with the navigation. It runs in the page. */
function timeOfStatus(start: string): number | false {
  return (document.querySelector("[role=status]")?.textContent ?? "").startsWith(start) && performance.now();
}

async function whenStatusIs({ page }: Tab, start: string): Promise<number> {
  return Number(await (await page.waitForFunction(timeOfStatus, start)).jsonValue());
}

/** Each visitor has an empty cache. */
async function measureLoading(site: Site): Promise<void> {
  const times: number[] = [];
  const asked = new Set(["index.html"]);
  for (let load = 0; load < loads; load++) {
    const visitor = await Visitor.of(site);
    visitor.context.on("request", (request) => asked.add(request.url().slice(site.url.length)));
    times.push(await whenStatusIs(await visitor.open(), "Realisable"));
    await visitor.leave();
  }
  reportSize(site, "Download, up to the verdict", asked);
  reportSize(site, "All files", site.files.keys());
  report("From the navigation to the lift's verdict", times);
}

/** The time from the next event of `type` to the end of the frame after it. It runs in the page. */
function untilDrawn(type: string): { time: Promise<number> } {
  const time = new Promise<number>((resolve) => {
    const measure = ({ timeStamp }: Event): number =>
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    window.addEventListener(type, measure, { once: true, capture: true });
  });
  return { time };
}

async function measureTyping(site: Site): Promise<void> {
  const visitor = await Visitor.of(site);
  const tab = await visitor.open();
  const { page } = tab;
  async function timeOf(type: string, act: () => Promise<void>): Promise<number> {
    const drawn = await page.evaluateHandle(untilDrawn, type);
    await act();
    return drawn.evaluate(({ time }) => time);
  }
  await sees(tab.status, /Realisable/);
  await tab.write(fixture("endless.ctls"));
  await tab.press("Synthesise");
  await sees(page.locator(".status-line"), /\d s/);
  await tab.editor.focus();
  const keys: number[] = [];
  for (const key of "// What is typed here does not wait for the solver, which runs all the while.") {
    keys.push(await timeOf("keydown", () => page.keyboard.type(key)));
  }
  await sees(tab.status, /Synthesising/);
  report("From a key to its picture, while solving", keys);

  const stops: number[] = [];
  for (let stop = 0; stop < loads; stop++) {
    await tab.press("Synthesise");
    await sees(page.locator(".status-line"), /\d s/);
    stops.push(await timeOf("click", () => tab.press("Stop")));
    await sees(tab.status, /Stopped/);
  }
  report("From Stop to its picture", stops);
  await visitor.leave();
}

const site = await startSite();
try {
  await measureLoading(site);
  await measureTyping(site);
} finally {
  await site.stop();
}
