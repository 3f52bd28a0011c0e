// What the server's commands and notifications carry. docs/language-server.md defines them.

export type Verdict = "REALIZABLE" | "UNREALIZABLE" | "UNKNOWN";

export const verdictNames: Record<Verdict, string> = {
  REALIZABLE: "Realisable",
  UNREALIZABLE: "Unrealisable",
  UNKNOWN: "Unknown",
};

export interface Status {
  uri: string;
  meaning: string | null;
  errors: number;
  verdict: Verdict | null;
  stale: boolean;
  summary: string | null;
  ahtStates: number | null;
  running: { command: string; live: boolean; message: string | null } | null;
}

/** A machine, or a strategy of the environment, that the server keeps. */
export interface Handle {
  id: number;
  subject: "machine" | "strategy";
  states: number;
  inputs: string[];
  outputs: string[];
}

export interface Position {
  line: number;
  character: number;
}

export interface ConflictEntry {
  name: string | null;
  text: string;
  range: { start: Position; end: Position };
}

/** A change that makes the specification realisable. */
export type WayOut = { kind: "mealy" } | { kind: "assume"; text: string; section: string };

/** The answer of a command that solves. Only `explain` gives the last three. */
export interface Solution {
  meaning: string;
  verdict: Verdict;
  summary: string;
  handle?: Handle | null;
  text?: string;
  core?: ConflictEntry[];
  ways_out?: WayOut[];
}

export interface Drawing {
  meaning: string;
  dot: string;
}

export type Result = { uri: string } & (
  | { command: "ctlstar.check" | "ctlstar.synthesize" | "ctlstar.explain"; result: Solution }
  | { command: "ctlstar.draw"; result: Drawing }
  | { command: "ctlstar.translate"; result: { text: string; meaning: string } }
);

export type Valuation = Record<string, boolean>;

export interface Step {
  /** The state that the step leaves. */
  state: number;
  inputs: Valuation;
  outputs: Valuation;
}

export interface Witness {
  name: string | null;
  text: string;
  steps: Step[];
  /** The step at which the `E` is asked for. The steps before it lead there. */
  from: number;
  loopStart: number;
}

export type Move = { on: string[] } | { option: number };

export type Prompt = { question: string; signals: string[] } | { question: string; options: string[] };

export interface PlayPosition {
  steps: Step[];
  state: number;
  shown: Valuation;
  notes: string[];
  prompt: Prompt | null;
}

export type Format = "hoa" | "aiger" | "verilog" | "dot" | "json";

export interface Export {
  text: string;
  extension: string;
}

/** For each command of the server, its argument and its answer. */
export interface Commands {
  check: [{ uri: string }, Solution];
  synthesize: [{ uri: string; minimal?: boolean }, Solution];
  explain: [{ uri: string }, Solution];
  translate: [{ uri: string; k?: number; quiet?: boolean }, { text: string; meaning: string }];
  draw: [{ uri: string }, Drawing];
  stop: [{ uri?: string }, null];
  export: [{ id: number; to: Format }, Export];
  witnesses: [{ id: number }, { witnesses: Witness[] }];
  play: [{ id: number; moves: Move[] }, PlayPosition];
}
