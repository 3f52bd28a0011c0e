// What the server does otherwise in WebAssembly: files in memory, jobs in workers, limits, and crashes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { type TestContext, test } from "node:test";
import { nodePlatform } from "../src/node";
import type { Platform } from "../src/platform";
import { startServerOn } from "../src/server";
import { Client, type Json } from "./client";
import { variable, wasmServer } from "./servers";

const requestCancelled = -32800;
const uri = "file:///work/main.ctls";
const fixture = (name: string): string => readFileSync(`tests/editors/fixtures/${name}`, "utf8");
const bytes = (text: string): Uint8Array => new TextEncoder().encode(text);
const echo = "INPUTS { r; } OUTPUTS { g; } GUARANTEE { G (r <-> X g); }";

function start(context: TestContext, settings: object = {}, server = wasmServer()): Promise<Client> {
  context.after(() => server.dispose());
  return new Client(server).initialize({ liveCheck: false, timeout: 0, ...settings });
}

async function check(client: Client, text: string, at = uri): Promise<Json> {
  client.open(at, text);
  return client.execute("check", { uri: at });
}

async function assertGoesOn(client: Client): Promise<void> {
  client.configure({ liveCheck: false, timeout: 0 });
  assert.equal((await check(client, echo, "file:///other.ctls")).verdict, "REALIZABLE");
}

for (const [text, verdict] of [
  [echo, "REALIZABLE"],
  [fixture("conflict.ctls"), "UNREALIZABLE"],
] as const) {
  test(`${verdict} gets its certificate unasked`, async (context) => {
    const client = await start(context, { liveCheck: true });
    const certified = client.status((status) => status.certified);
    await check(client, text);
    assert.equal((await certified).verdict, verdict);
  });
}

test("while a solver runs there are progress and answers, and Stop ends its worker", async (context) => {
  const real = nodePlatform(variable("CTLSTAR_WASM"));
  let onTerminate = (): void => {};
  const terminated = new Promise<void>((resolve) => (onTerminate = resolve));
  const watched: Platform = {
    compile: real.compile,
    startWorker(onMessage, onError) {
      const { post, terminate } = real.startWorker(onMessage, onError);
      return { post, terminate: () => [terminate(), onTerminate()] };
    },
  };
  const client = await start(context, {}, startServerOn(watched));
  const stopped = assert.rejects(check(client, fixture("endless.ctls")), { code: requestCancelled });
  await client.status(({ running }) => running?.message);
  const hover = await client.request("textDocument/hover", {
    textDocument: { uri },
    position: { line: 2, character: 10 },
  });
  assert.match(hover.contents.value, /output/i);
  await client.execute("stop", { uri });
  await Promise.all([stopped, terminated]);
  await assertGoesOn(client);
});

test("the time limit gives UNKNOWN", async (context) => {
  const client = await start(context, { timeout: 0.5 });
  const { verdict, limit } = await check(client, fixture("endless.ctls"));
  assert.deepEqual([verdict, limit], ["UNKNOWN", "timeout"]);
  await assertGoesOn(client);
});

test("the memory limit gives UNKNOWN", async (context) => {
  const client = await start(context, { memory: "100M" });
  const { verdict, limit, reason } = await check(client, fixture("endless.ctls"));
  assert.deepEqual([verdict, limit], ["UNKNOWN", "memory"]);
  assert.match(reason, /100 MiB/);
  await assertGoesOn(client);
});

for (const root of ["file:///work", "vscode-vfs://github/some%20one", "memory:"]) {
  test(`an import below ${root} comes from a file in memory, or from an open document`, async (context) => {
    const client = await start(context);
    const [main, plant] = [`${root}/a/main.ctls`, `${root}/plant.ctls`];
    const text = 'IMPORT "../plant.ctls";\nOUTPUTS { g; } GUARANTEE { G (g <-> X r); }';
    await assert.rejects(check(client, text, main), /1 error/);

    client.server.writeFile(main, bytes(text));
    client.server.writeFile(plant, bytes("INPUTS { r; } ASSUME { G r; }"));
    assert.equal((await client.execute("check", { uri: main })).verdict, "REALIZABLE");
    const place = { textDocument: { uri: main }, position: { line: 1, character: 38 } };
    assert.equal([await client.request("textDocument/definition", place)].flat()[0].uri, plant);

    // It has the same length, so only its time tells that it has changed.
    client.server.writeFile(plant, bytes("INPUTS { r; } ASSUME { F r; }"));
    assert.equal((await client.execute("check", { uri: main })).verdict, "UNREALIZABLE");
    client.open(plant, "INPUTS { r; } ASSUME { G !r; }");
    assert.equal((await client.execute("check", { uri: main })).verdict, "REALIZABLE");

    client.close(plant);
    client.server.removeFile(plant);
    await assert.rejects(client.execute("check", { uri: main }), /1 error/);
  });
}

test("a definition in the library can be read", async (context) => {
  const client = await start(context);
  client.open(uri, "IMPORT patterns; OUTPUTS { g; }\nGUARANTEE { recoverable(g); }");
  const place = { textDocument: { uri }, position: { line: 1, character: 14 } };
  const [found] = [await client.request("textDocument/definition", place)].flat();
  assert.match(found.uri, /^ctlstar-server:/);
  const lines = new TextDecoder().decode(await client.server.readFile(found.uri)).split("\n");
  assert.match(lines[found.range.start.line] ?? "", /recoverable/);
});

test("a log in memory is checked", async (context) => {
  const client = await start(context);
  client.open(uri, fixture("sump.ctls"));
  client.server.writeFile("file:///sump.csv", bytes(fixture("sump.csv")));
  assert.match((await client.execute("verify", { uri, log: "file:///sump.csv" })).summary, /step 91.*dry/);
});

for (const [kind, text, message] of [
  ["a definition that never ends", "DEFINITIONS { f(n) = g && X f(n + 1); } GUARANTEE { f(0); }", /(200|350)/],
  ["deep brackets", `GUARANTEE { ${"(".repeat(4000)}g${")".repeat(4000)}; }`, /300/],
  ["a long delay", "INPUTS { r; } GUARANTEE { G (r <-> X[5000] g); }", /500\b/],
] as const) {
  test(`${kind} is an error with its place, before the stack ends`, async (context) => {
    const client = await start(context);
    await assert.rejects(check(client, `OUTPUTS { g; }\n${text}`), new RegExp(`Line 2: .*${message.source}`));
  });
}

test("a server that cannot start says why", async () => {
  const server = startServerOn({ ...nodePlatform(variable("CTLSTAR_WASM")), compile: nodePlatform("absent").compile });
  assert.match(await new Promise<string>((resolve) => server.onCrash(resolve)), /ctlstar\.wasm/);
});

test("a server that ends unasked is a crash", async (context) => {
  const client = await start(context);
  client.notify("exit");
  await assert.rejects(
    client.next(() => false),
    /crashed: the server ended with status 1/,
  );
});
