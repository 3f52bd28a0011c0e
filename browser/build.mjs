// Bundles the workers' script into the folder that the argument names: once for browsers, and once for Node.

import { join } from "node:path";
import { build } from "esbuild";

const out = process.argv[2];
const common = { bundle: true, minify: true, target: "es2022", logLevel: "warning" };
const source = (name) => [join(import.meta.dirname, "src", name)];
await build({ ...common, entryPoints: source("worker/web.ts"), outfile: join(out, "ctlstar-worker.js") });
await build({
  ...common,
  entryPoints: source("worker/node.ts"),
  outfile: join(out, "ctlstar-worker.cjs"),
  platform: "node",
});
