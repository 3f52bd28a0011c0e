// Runs Graphviz, in WebAssembly, on one graph.

import { instance, type RenderOptions } from "@viz-js/viz";
import { crowdedEdges } from "../messages";

/** Layers and curves read best, but their cost explodes: 50 states with 200 arrows take seconds. */
function optionsFor(dot: string): RenderOptions {
  if (dot.split(" -> ").length <= crowdedEdges) return {};
  // Of the engines here, only `dot` keeps the boxes of an AHT apart.
  if (dot.includes("subgraph cluster")) {
    return { graphAttributes: { nslimit: 1, nslimit1: 1, mclimit: 0.1, splines: "line" } };
  }
  return {
    engine: "neato",
    graphAttributes: { overlap: false, sep: "+14", outputorder: "edgesfirst" },
    edgeAttributes: { len: 2 },
  };
}

export async function toSvg(dot: string): Promise<string> {
  return (await instance()).renderString(dot, { format: "svg", ...optionsFor(dot) });
}
