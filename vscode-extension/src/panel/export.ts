// Saves what a panel shows, in a format of the user's choice.

import type { ExportOptions, Format, Handle, PlayMove } from "../protocol";
import type { Choice, Host } from "./host";

type FormatChoice = Choice & { to: Format; header?: boolean };

const codeFormats: FormatChoice[] = [
  { to: "c", label: "C", description: "one file of C99, with no allocation" },
  { to: "c", header: true, label: "C header", description: "the same, to include in several files" },
  { to: "python", label: "Python", description: "one class, on the standard library alone" },
  { to: "rust", label: "Rust", description: "one no_std module" },
  { to: "verilog", label: "Verilog", description: "one synthesisable module" },
  { to: "st", label: "Structured Text", description: "one function block for a PLC" },
];
const formats: FormatChoice[] = [
  ...codeFormats,
  { to: "aiger", label: "AIGER", description: "a circuit, for model checkers" },
  { to: "hoa", label: "HOA", description: "an automaton, as ltlsynt prints it" },
  { to: "dot", label: "DOT", description: "the drawing, for Graphviz" },
  { to: "json", label: "JSON", description: "states and edges, for scripts" },
];

export async function exportHandle(host: Host, handle: Handle): Promise<void> {
  const offered = formats.filter(({ to }) => handle.formats.includes(to));
  const format = offered.length > 1 ? await host.choose("Export the Machine", offered) : offered[0];
  if (!format) return;
  const options = codeFormats.includes(format) ? await askAboutCode(host) : {};
  if (!options) return;
  await host.save(await host.execute("export", { id: handle.id, to: format.to, header: format.header, ...options }));
}

function nameFault(text: string): string | undefined {
  return /^[A-Za-z]\w*$/.test(text) ? undefined : "Write a letter, and then letters, digits or _.";
}

function askForName(host: Host, value: string | undefined): Promise<string | undefined> {
  const prompt = "Its types and functions are named after this.";
  return host.ask({ title: "Name the Code", prompt, value, validateInput: nameFault });
}

/** The settings give the first answer to each question. */
async function askAboutCode(host: Host): Promise<Pick<ExportOptions, "name" | "monitor"> | undefined> {
  const defaults = host.codeDefaults();
  const name = await askForName(host, defaults.name);
  if (name === undefined) return undefined;
  const choices = [
    { monitor: false, label: "Without a monitor" },
    { monitor: true, label: "With a monitor", description: "the output assumptions_broken tells of a faulty plant" },
  ];
  if (defaults.monitor) choices.reverse();
  const choice = await host.choose("Watch the Assumptions", choices);
  return choice && { name, monitor: choice.monitor };
}

export async function exportMonitor(host: Host): Promise<void> {
  const format = await host.choose("Export a Monitor", codeFormats);
  const name = format && (await askForName(host, "monitor"));
  if (!format || name === undefined) return;
  const { to, header } = format;
  const code = await host.execute("monitor", { uri: host.uri(), quiet: true, to, header, name });
  if (code.notes.length > 0) host.inform(`Note: ${code.notes.join("; ")}.`);
  await host.save(code, "_monitor");
}

/** Adds the run to the end of its specification. */
export async function addScenario(host: Host, { id }: Handle, moves: PlayMove[]): Promise<void> {
  const name = await host.ask({
    title: "Name the Scenario",
    prompt: "It sets the inputs as you did, and expects each change of an output.",
    validateInput: nameFault,
  });
  if (name === undefined) return;
  const { text } = await host.execute("scenario", { id, moves, name });
  const endsLine = /(^|\n)$/.test((await host.textOf(host.uri())) ?? "");
  await host.append((endsLine ? "\n" : "\n\n") + text);
}
