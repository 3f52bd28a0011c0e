// Runs a fresh VS Code with the packaged extension installed, and with no `ctlstar` on PATH.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, globSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";

export type Settings = Record<string, unknown>;

export interface Options {
  settings?: Settings;
  workspaceSettings?: Settings;
  /** Leaves workspace trust on. */
  untrusted?: boolean;
  /** Installs the package that has no binary, for this extension host. */
  universal?: "node" | "web";
}

export interface CodeServer {
  url: string;
  /** Holds a copy of the fixtures. */
  workspace: string;
  /** The folder of the installed extensions. */
  extensions: string;
  stop(): Promise<void>;
}

const quietWorkbench: Settings = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
};

function variable(name: string): string {
  return process.env[name] ?? assert.fail(`$${name} is not set. Use the scripts in tests/editors.`);
}

function writeJson(path: string, value: unknown): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(value));
}

export async function startCodeServer(options: Options): Promise<CodeServer> {
  const root = mkdtempSync(join(tmpdir(), "ctlstar-vscode-"));
  const workspace = join(root, "my spécs");
  const extensions = join(root, "my éxtensions");
  cpSync(join(import.meta.dirname, "../fixtures"), workspace, { recursive: true });
  const host = options.universal === "web" ? { "remote.extensionKind": { "ctlstar.ctlstar": ["web"] } } : {};
  writeJson(join(root, "data/User/settings.json"), { ...quietWorkbench, ...host, ...options.settings });
  if (options.workspaceSettings) writeJson(join(workspace, ".vscode/settings.json"), options.workspaceSettings);

  const PATH = variable("PATH")
    .split(":")
    .filter((folder) => !existsSync(join(folder, "ctlstar")))
    .join(":");
  const env = { PATH, HOME: root, TMPDIR: root, LANG: "C.UTF-8", EXTENSIONS_GALLERY: "{}" };
  const common = [variable("CODE_SERVER_ENTRY"), "--user-data-dir", join(root, "data"), "--extensions-dir", extensions];
  const vsix = variable(options.universal ? "CTLSTAR_UNIVERSAL_VSIX" : "CTLSTAR_VSIX");
  execFileSync(process.execPath, [...common, "--install-extension", vsix], { env, stdio: "pipe" });
  // So that no test can pass in Node's host by mistake.
  if (options.universal === "web")
    rmSync(join(extensions, globSync("*/dist/extension.js", { cwd: extensions }).join()));

  const flags = ["--auth", "none", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
  if (!options.untrusted) flags.push("--disable-workspace-trust");
  // In a process group of its own, so that `stop` reaches the extension host and the language server too.
  const server = spawn(process.execPath, [...common, "--bind-addr", "127.0.0.1:0", ...flags], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const group = -(server.pid ?? assert.fail("code-server did not start"));
  const kill = (): boolean => process.kill(group, "SIGKILL");
  const interrupted = (): never => process.exit(1);
  process.once("exit", kill).once("SIGINT", interrupted).once("SIGTERM", interrupted);

  async function stop(): Promise<void> {
    process.off("exit", kill).off("SIGINT", interrupted).off("SIGTERM", interrupted);
    kill();
    await once(server, "exit");
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  }

  for await (const line of createInterface(server.stdout)) {
    const address = /HTTP server listening on (\S+)/.exec(line)?.[1];
    if (!address) continue;
    setImmediate(() => server.stdout.resume());
    return { url: `${address}?folder=${encodeURIComponent(workspace)}`, workspace, extensions, stop };
  }
  assert.fail("code-server ended before it listened");
}
