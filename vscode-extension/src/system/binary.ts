// Chooses the server's binary, and makes sure that it runs.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import type { Executable } from "vscode-languageclient/node";

/** Where the server runs. Not in the workspace: there Windows would look for a bare name first. */
const workingFolder = homedir();

/** Nothing if WebAssembly must do: a binary cannot read a virtual workspace, and this system may have none. */
export async function findExecutable(
  context: vscode.ExtensionContext,
  log: vscode.LogOutputChannel,
): Promise<Executable | undefined> {
  const hasModule = existsSync(context.asAbsolutePath(path.join("dist", "wasm")));
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (hasModule && folders.length > 0 && folders.every(({ uri }) => uri.scheme !== "file")) return undefined;

  // VS Code hides an untrusted workspace's value, since the manifest lists the setting as restricted.
  const setting = vscode.workspace.getConfiguration("ctlstar").get("serverPath", "").trim();
  const bundled = context.asAbsolutePath(path.join("dist", process.platform === "win32" ? "ctlstar.exe" : "ctlstar"));
  const binary = setting ? resolve(setting) : bundled;
  try {
    await promisify(execFile)(binary, ["--version"], { cwd: workingFolder, timeout: 20_000 });
    return { command: binary, args: ["lsp"], options: { cwd: workingFolder } };
  } catch (error) {
    const problem = (error as NodeJS.ErrnoException).code === "ENOENT" ? "was not found" : "does not run";
    if (hasModule && !setting) {
      log.info(`The bundled binary ${problem}, so the server runs in WebAssembly.`);
      return undefined;
    }
    const remedy = setting
      ? "Correct the setting ctlstar.serverPath, or clear it to use the bundled server."
      : "Install the extension's build for this platform, or name a ctlstar binary in the setting ctlstar.serverPath.";
    throw new Error(`The ctlstar server ${problem}: ${binary}. ${remedy}`);
  }
}

function resolve(setting: string): string {
  const expanded = setting.replace(/^~(?=[\\/])/, homedir);
  if (path.isAbsolute(expanded) || path.basename(expanded) === expanded) return expanded;
  const folder = vscode.workspace.workspaceFolders?.[0];
  if (!folder || !vscode.workspace.isTrusted) {
    throw new Error("A relative ctlstar.serverPath needs a trusted workspace. Make the path absolute, or clear it.");
  }
  return path.resolve(folder.uri.fsPath, expanded);
}
