// The extension host in a browser's worker. The extension's own files may have any scheme, so VS Code reads them for us.

import * as vscode from "vscode";
import { workerStarter } from "../../../browser/src/platform";
import { layoutInWorker } from "../panel/layout/web";
import type { System } from "./system";

export { LanguageClient, type ServerOptions } from "vscode-languageclient/browser";

async function read(folder: vscode.Uri, name: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)));
}

async function scriptUrl(folder: vscode.Uri, name: string): Promise<string> {
  return URL.createObjectURL(new Blob([await read(folder, name)], { type: "text/javascript" }));
}

export const system: System<never> = {
  home: vscode.Uri.file("/"),
  findExecutable: async () => undefined,
  platform: async (folder) => ({
    compile: async () => WebAssembly.compile(await read(folder, "ctlstar.wasm")),
    startWorker: workerStarter(await scriptUrl(folder, "ctlstar-worker.js")),
  }),
  layout: async (dist) => layoutInWorker(await scriptUrl(dist, "web-layout-worker.js")),
};
