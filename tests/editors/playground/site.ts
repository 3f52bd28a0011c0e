// The built page on a static host of our own, below a path, and Chromium to visit it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Browser, chromium } from "playwright-core";

export const root = join(import.meta.dirname, "../../..");
const path = "/someone/ctlstar/";

const types: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

export interface Site {
  url: string;
  browser: Browser;
  /** Each file by its name, compressed as a host sends it. */
  files: Map<string, Buffer>;
  /** What was asked for and is not there. */
  missed: string[];
  stop(): Promise<void>;
}

export async function startSite(): Promise<Site> {
  const folder =
    process.env.CTLSTAR_PLAYGROUND ?? assert.fail("$CTLSTAR_PLAYGROUND is not set. Use tests/editors/run.");
  const files = new Map(readdirSync(folder).map((name) => [name, gzipSync(readFileSync(join(folder, name)))]));
  const missed: string[] = [];
  const server = createServer(({ url = "" }, response) => {
    const name = url.slice(path.length) || "index.html";
    const body = url.startsWith(path) ? files.get(name) : undefined;
    if (!body) missed.push(url);
    const headers = {
      "Content-Type": types[extname(name)] ?? "application/octet-stream",
      "Content-Encoding": "gzip",
      "Cache-Control": "max-age=600",
    };
    response.writeHead(body ? 200 : 404, body && headers).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });

  async function stop(): Promise<void> {
    await browser.close();
    server.close().closeAllConnections();
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`, browser, files, missed, stop };
}
