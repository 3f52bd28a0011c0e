// Fills dist/ with all that the extension needs but the server: bundles, grammars, examples and licences.

import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { noticesOf } from "./notices.mjs";

process.chdir(join(import.meta.dirname, ".."));
rmSync("dist", { recursive: true, force: true });

const common = { bundle: true, minify: true, metafile: true, outdir: "dist", target: "es2022", logLevel: "warning" };
const bundles = await Promise.all([
  build({
    ...common,
    entryPoints: { extension: "src/extension.ts", "layout-worker": "src/panel/layout/node-worker.ts" },
    platform: "node",
    external: ["vscode"],
  }),
  build({
    ...common,
    entryPoints: { "web-extension": "src/extension.ts" },
    platform: "browser",
    format: "cjs",
    external: ["vscode"],
  }),
  build({ ...common, entryPoints: { "web-layout-worker": "src/panel/layout/web-worker.ts" } }),
  build({ ...common, entryPoints: { webview: "webview/main.tsx", log: "webview/log-main.tsx" } }),
]);

for (const language of ["ctlstar", "tlsf"]) {
  cpSync(`../grammar/textmate/${language}.tmLanguage.json`, `dist/${language}.tmLanguage.json`);
}
const examples = readdirSync("../examples")
  .filter((name) => /\.(ctls|tlsf)$/.test(name))
  .sort()
  .map((name) => [name, readFileSync(join("../examples", name), "utf8")]);
writeFileSync("dist/examples.json", JSON.stringify(Object.fromEntries(examples)));
cpSync("../LICENSE", "dist/LICENSE.txt");
writeFileSync("dist/THIRD-PARTY-NPM.txt", noticesOf(bundles));
