// The licences of the npm packages in some bundles.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @param {import("esbuild").BuildResult<{metafile: true}>[]} bundles
 * @returns {string}
 */
export function noticesOf(bundles) {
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
  return notices.join(`\n${"-".repeat(80)}\n`);
}
