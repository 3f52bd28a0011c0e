// Writes the .vsix, with the server inside. The arguments go to `vsce package`.
//   CTLSTAR           a binary to pack, in place of a fresh release build
//   CTLSTAR_PLATFORM  that binary's platform, such as win32-x64, unless it is this one; `universal` packs no binary
//   CTLSTAR_LICENSES  a file with the licences of the crates in it
//   CTLSTAR_WASM      the folder that scripts/wasm has filled, for browsers and virtual workspaces

import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join, resolve } from "node:path";

const caller = process.env.INIT_CWD ?? process.cwd();
await import("./build.mjs");

/** @returns {string} The path of the binary. */
function buildServer() {
  const messages = execFileSync(
    "cargo",
    ["build", "--release", "--locked", "--package", "ctlstar", "--message-format=json-render-diagnostics"],
    { cwd: "..", encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] },
  );
  return messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .findLast((message) => message.executable).executable;
}

const { CTLSTAR, CTLSTAR_PLATFORM, CTLSTAR_LICENSES, CTLSTAR_WASM } = process.env;
const isUniversal = CTLSTAR_PLATFORM === "universal";
const platform = (CTLSTAR && CTLSTAR_PLATFORM) || `${process.platform}-${process.arch}`;
if (isUniversal && !CTLSTAR_WASM) throw new Error("A universal package needs CTLSTAR_WASM.");
if (!isUniversal) {
  const binary = CTLSTAR ? resolve(caller, CTLSTAR) : buildServer();
  cpSync(binary, join("dist", platform.startsWith("win32") ? "ctlstar.exe" : "ctlstar"), { dereference: true });
}
if (CTLSTAR_WASM) {
  cpSync(resolve(caller, CTLSTAR_WASM), "dist/wasm", { recursive: true, filter: (file) => !file.endsWith(".xz") });
}
if (CTLSTAR_LICENSES) cpSync(resolve(caller, CTLSTAR_LICENSES), "dist/THIRD-PARTY-CRATES.txt");

execFileSync(
  process.execPath,
  [
    "node_modules/@vscode/vsce/vsce",
    "package",
    ...(isUniversal ? [] : [`--target=${platform}`]),
    "--no-dependencies",
    "--allow-missing-repository",
    "--skip-license",
    ...process.argv.slice(2),
  ],
  { stdio: "inherit" },
);
