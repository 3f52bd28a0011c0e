// The desktop's extension host, and a remote one.

import { homedir } from "node:os";
import * as vscode from "vscode";
import type { Executable } from "vscode-languageclient/node";
import { nodePlatform } from "../../../browser/src/node";
import { layoutOnThread } from "../panel/layout/node";
import { findExecutable } from "./binary";
import type { System } from "./system";

export { LanguageClient, type ServerOptions } from "vscode-languageclient/node";

export const system: System<Executable> = {
  home: vscode.Uri.file(homedir()),
  findExecutable,
  platform: async (folder) => nodePlatform(folder.fsPath),
  layout: async (dist) => layoutOnThread(vscode.Uri.joinPath(dist, "layout-worker.js").fsPath),
};
