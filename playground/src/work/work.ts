// A file's name and text, and the ones that come with the page.

export interface Work {
  name: string;
  text: string;
}

/** The build reads these from examples/ and benches/paper/. */
declare const BUNDLED: { examples: Work[]; paper: Work[] };

export const { examples, paper } = BUNDLED;
export const blank: Work = { name: "untitled.ctls", text: "" };

export function example(name: string): Work {
  return examples.find((each) => each.name === name) ?? blank;
}

export function isWork(value: unknown): value is Work {
  const { name, text } = Object(value);
  return typeof name === "string" && typeof text === "string";
}

export function isSame(one: Work | undefined, other: Work | undefined): boolean {
  return one?.name === other?.name && one?.text === other?.text;
}

/** Whether it would be a loss: it is neither empty, nor an example as it came. */
export function isOwn(work: Work): boolean {
  return /\S/.test(work.text) && ![...examples, ...paper].some((each) => isSame(each, work));
}

export function stemOf(name: string): string {
  return name.replace(/\.[^.]*$/, "");
}

export function isTlsf(name: string): boolean {
  return name.endsWith(".tlsf");
}

/** Makes any text the name of a specification's file. */
export function specificationName(given: string): string {
  const stem = stemOf(given).replace(/[/\\\p{C}]/gu, "");
  return `${[...stem.slice(0, 200)].slice(0, 100).join("").trim() || "untitled"}.${/\.tlsf$/i.test(given) ? "tlsf" : "ctls"}`;
}

/** All files lie in one folder of the server's memory, so that they can import each other. */
export function uriOf(name: string): string {
  return `file:///${encodeURIComponent(name)}`;
}

/** The name that `uriOf` was given. The server may percent-encode a URI differently. */
export function nameOf(uri: string): string {
  return decodeURIComponent(uri).replace(/^file:\/\/\//, "");
}
