// Solving in Chromium beside the binary on one core. benches/wasm gives the method.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { Client } from "./client";
import { nativeServer, specificationsIn, variable } from "./servers";
import { type Row, type Timing, time } from "./timing";

const rounds = 3;

function rows(cases: string | undefined): Row[] {
  const row = (file: string, parameters = {}): Row => ({
    name: basename(file),
    text: readFileSync(file, "utf8"),
    parameters,
  });
  const lines = cases ? readFileSync(cases, "utf8").trim().split("\n") : [];
  const plants = lines.map((line) => JSON.parse(line)).filter(({ nominal }) => nominal);
  return [
    ...specificationsIn("examples").map((file) => row(file)),
    ...plants.map(({ file, params }) => ({ ...row(join(dirname(cases ?? ""), file), params), name: `plant_${file}` })),
  ];
}

function respond(url: string): [type: string, body: string | Uint8Array] {
  if (url === "/ctlstar.wasm.xz") return ["application/x-xz", readFileSync(variable("CTLSTAR_WASM") + url)];
  if (url === "/ctlstar-worker.js") return ["text/javascript", readFileSync(variable("CTLSTAR_WASM") + url)];
  return ["text/html", "<!DOCTYPE html>"];
}

async function main(): Promise<void> {
  const host = createServer((request, response) => {
    const [type, body] = respond(request.url ?? "");
    response.writeHead(200, { "Content-Type": type }).end(body);
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${(host.address() as AddressInfo).port}/`);
  const bundle = buildSync({
    entryPoints: ["browser/tests/timing.ts"],
    bundle: true,
    write: false,
    globalName: "timing",
  });
  await page.addScriptTag({ content: bundle.outputFiles[0]?.text });
  const native = await new Client(nativeServer("taskset", "--cpu-list", "0")).initialize();

  console.log("| file | command | native, ms | Chromium, ms | ratio | first run, ms |\n|---|---|--:|--:|--:|--:|");
  const ratios: number[] = [];
  const totals = { native: 0, wasm: 0 };
  for (const row of rows(process.argv[2])) {
    for (const command of ["check", "synthesize"]) {
      const [natives, wasms]: [number[], number[]] = [[], []];
      for (let round = 0; round < rounds; round++) {
        const expected = await time(native, row, command);
        const found = await page.evaluate<Timing>(`timing.timeInPage(${JSON.stringify(row)}, "${command}")`);
        if (found.verdict !== expected.verdict)
          throw new Error(`${row.name}: ${found.verdict}, not ${expected.verdict}`);
        natives.push(expected.milliseconds);
        wasms.push(found.milliseconds);
      }
      const [own, other] = [Math.min(...wasms), Math.min(...natives)];
      ratios.push(own / other);
      totals.native += other;
      totals.wasm += own;
      const cells = [other.toFixed(0), own.toFixed(0), (own / other).toFixed(1), wasms[0]?.toFixed(0)];
      console.log(`| ${row.name} | ${command} | ${cells.join(" | ")} |`);
    }
  }
  ratios.sort((one, other) => one - other);
  const [median, worst] = [ratios[ratios.length >> 1], ratios.at(-1)].map((ratio) => ratio?.toFixed(1));
  console.log(`\nRatio: ${(totals.wasm / totals.native).toFixed(1)} in all, median ${median}, worst ${worst}.`);
  native.server.dispose();
  await browser.close();
  host.close();
}

void main();
