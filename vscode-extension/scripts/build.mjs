// Fills dist/ with all that the extension needs but the server: bundles, grammars, examples and licences.

import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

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

const packages = new Set(
  bundles
    .flatMap((bundle) => Object.keys(bundle.metafile.inputs))
    .flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
});
notices.push(
  "@viz-js/viz holds unchanged builds of Graphviz (Eclipse Public License; source at https://graphviz.org)\n" +
    "and of Expat (MIT; source at https://libexpat.github.io).\n",
);
writeFileSync("dist/THIRD-PARTY-NPM.txt", notices.join(`\n${"-".repeat(80)}\n`));
