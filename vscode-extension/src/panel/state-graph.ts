// Reads the states and arrows back from the server's DOT, which has one statement on each line.

import type { StateGraph } from "./messages";

const statement = /^\s*(\d+|lost)(?: -> (\d+|lost))?(?: \[|$)/;
const labelled = /\blabel="((?:[^"\\]|\\.)*)"/;

function labelOf(line: string): string | undefined {
  const text = labelled.exec(line)?.[1];
  return text?.replace(/\\(.)/g, (_, escaped: string) => (escaped === "n" ? "\n" : escaped)).replaceAll("&amp;", "&");
}

export function readStateGraph(dot: string): StateGraph {
  const graph: StateGraph = { labels: {}, edges: [] };
  for (const line of dot.split("\n")) {
    const [, from, to] = statement.exec(line) ?? [];
    if (from !== undefined && to !== undefined) graph.edges.push({ from, to, label: labelOf(line) ?? "" });
    else if (from !== undefined) graph.labels[from] = labelOf(line) ?? from;
    else graph.legend = labelOf(line) || graph.legend;
  }
  return graph;
}
