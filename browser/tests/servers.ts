// The two servers that the tests compare. Both run in the project's root.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { nodePlatform } from "../src/node";
import { type LanguageServer, startServerOn } from "../src/server";

export function variable(name: string): string {
  return process.env[name] ?? assert.fail(`$${name} is not set. Use browser/tests/run.`);
}

export function wasmServer(): LanguageServer {
  return startServerOn(nodePlatform(variable("CTLSTAR_WASM")));
}

/** It reads the real disk. `prefix` is a command that runs it. */
export function nativeServer(...prefix: string[]): LanguageServer {
  const [command = "", ...args] = [...prefix, variable("CTLSTAR"), "lsp"];
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  const { port1, port2 } = new MessageChannel();
  const writer = new StreamMessageWriter(child.stdin);
  new StreamMessageReader(child.stdout).listen((message) => port2.postMessage(message));
  port2.onmessage = ({ data }) => void writer.write(data);
  const unsupported = (): never => assert.fail("the native server has no files in memory");
  return {
    port: port1,
    writeFile: unsupported,
    removeFile: unsupported,
    readFile: unsupported,
    onCrash: (listener) => void child.on("exit", (status) => listener(`status ${status}`)),
    dispose() {
      port2.close();
      child.stdin.end();
    },
  };
}

export function specificationsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /\.(ctls|tlsf)$/.test(name))
    .sort()
    .map((name) => `${folder}/${name}`);
}
