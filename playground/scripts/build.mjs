// Adds the page to a folder that holds the server's module and its worker. `scripts/playground` calls it.
//
//   node playground/scripts/build.mjs FOLDER

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { noticesOf } from "../../vscode-extension/scripts/notices.mjs";

const outdir = resolve(process.argv[2] ?? "dist/playground");
process.chdir(join(import.meta.dirname, ".."));

/**
 * @param {string} folder
 * @returns {{name: string, text: string}[]}
 */
function specificationsIn(folder) {
  const names = readdirSync(folder).filter((name) => /\.(ctls|tlsf)$/.test(name));
  return names.sort().map((name) => ({ name, text: readFileSync(join(folder, name), "utf8") }));
}

const common = {
  absWorkingDir: process.cwd(),
  bundle: true,
  minify: true,
  metafile: true,
  outdir,
  target: "es2022",
  logLevel: "warning",
};
const bundled = { examples: specificationsIn("../examples"), paper: specificationsIn("../benches/paper") };
const bundles = await Promise.all([
  // Any browser must be able to read the script that tells it what it lacks.
  build({ ...common, entryPoints: ["src/start.ts"], target: "es2015" }),
  build({
    ...common,
    entryPoints: { page: "src/main.tsx", "layout-worker": "../vscode-extension/src/panel/layout/web-worker.ts" },
    define: { BUNDLED: JSON.stringify(bundled) },
    loader: { ".woff2": "file" },
  }),
]);

cpSync("src/index.html", join(outdir, "index.html"));
cpSync("src/icon.svg", join(outdir, "icon.svg"));
cpSync("../LICENSE", join(outdir, "LICENSE.txt"));
writeFileSync(join(outdir, "THIRD-PARTY-NPM.txt"), noticesOf(bundles));
