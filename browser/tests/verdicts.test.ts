// WebAssembly answers as the binary does, on the examples and on the rows of the paper's table.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Client, type Json } from "./client";
import { nativeServer, specificationsIn, wasmServer } from "./servers";

const clients = [new Client(nativeServer()), new Client(wasmServer())];
before(() => Promise.all(clients.map((client) => client.initialize({ liveCheck: false, timeout: 300 }))));
after(() => {
  for (const client of clients) client.server.dispose();
});

async function onBoth(file: string, work: (client: Client, uri: string) => Promise<Json>): Promise<Json> {
  const uri = pathToFileURL(file).href;
  const [native, wasm] = await Promise.all(
    clients.map((client) => {
      client.open(uri, readFileSync(file, "utf8"));
      return work(client, uri).finally(() => client.close(uri));
    }),
  );
  assert.deepEqual(wasm, native);
  return wasm;
}

for (const file of [...specificationsIn("examples"), ...specificationsIn("benches/paper")]) {
  test(`the verdict on ${file}`, async () => {
    const verdict = await onBoth(file, async (client, uri) => (await client.execute("check", { uri })).verdict);
    assert.match(verdict, /^(UN)?REALIZABLE$/);
  });
}

test("the lift's code has the same interface, and its scenarios pass", async () => {
  const { declarations, scenarios } = await onBoth("examples/lift.ctls", async (client, uri) => {
    const { handle } = await client.execute("synthesize", { uri });
    const { text } = await client.execute("export", { id: handle.id, to: "c" });
    const scenarios = (await client.execute("test", { uri })).summary;
    return { declarations: text.match(/^\w+ controller_\w+\(.*;$/gm), scenarios };
  });
  assert.match(declarations.join(), /controller_step\(/);
  assert.match(scenarios, /passed/);
});

test("the conflict is the same", async () => {
  const core = await onBoth("examples/unrealizable.ctls", async (client, uri) => {
    return (await client.execute("explain", { uri })).core;
  });
  assert.ok(core.length > 0);
});

test("the fewest states are the same", async () => {
  const states = await onBoth("benches/paper/res_arbiter3.ctls", async (client, uri) => {
    return (await client.execute("synthesize", { uri, minimal: true })).handle.states;
  });
  assert.equal(states, 5);
});

test("a seed gives the same simulation", async () => {
  const report = await onBoth("examples/tank.ctls", async (client, uri) => {
    return (await client.execute("simulate", { uri, steps: 2000, seed: 7 })).text;
  });
  assert.match(report, /2,?000/);
});
