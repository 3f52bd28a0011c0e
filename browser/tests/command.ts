#!/usr/bin/env node
// The module behind a small part of the command line, for judges that run a binary:
//   check FILE [-p NAME=VALUE]…    synth FILE --to FORMAT [-p NAME=VALUE]…

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { Client } from "./client";
import { wasmServer } from "./servers";

const statuses: Record<string, number> = { REALIZABLE: 0, UNREALIZABLE: 1, UNKNOWN: 3 };

async function run(client: Client): Promise<number | undefined> {
  const options = { to: { type: "string" }, parameter: { type: "string", short: "p", multiple: true } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [command, file = ""] = positionals;
  const pairs = (values.parameter ?? []).map((pair) => pair.split("="));
  const parameters = Object.fromEntries(pairs.map(([name, value]) => [name, Number(value)]));
  await client.initialize({ liveCheck: false, timeout: 0, parameters });
  const uri = pathToFileURL(file).href;
  client.open(uri, readFileSync(file, "utf8"));
  const { verdict, handle } = await client.execute(command === "synth" ? "synthesize" : "check", { uri });
  const machine = handle ? (await client.execute("export", { id: handle.id, to: values.to })).text : "";
  process.stdout.write(`${verdict}\n${machine}`);
  return statuses[verdict];
}

const client = new Client(wasmServer());
void run(client)
  .catch((error: unknown) => {
    console.error(String(error));
    return 2;
  })
  .then((status) => {
    process.exitCode = status;
    client.server.dispose();
  });
