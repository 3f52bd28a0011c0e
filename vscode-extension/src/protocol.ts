// The server's commands, with the types of what they carry. docs/protocol.md defines them.

import type * as server from "./generated";

export type * from "./generated";

export const verdictNames: Record<server.Verdict, string> = {
  REALIZABLE: "Realisable",
  UNREALIZABLE: "Unrealisable",
  UNKNOWN: "Unknown",
};

export type Range = server.ConflictEntry["range"];

/** For each command of the server, its argument and its answer. */
export interface Commands {
  check: [server.OnDocument, server.CheckAnswer];
  synthesize: [server.OnDocument & server.SynthesisOptions, server.SynthesisAnswer];
  explain: [server.OnDocument, Omit<server.ExplanationAnswer, "core"> & { core: server.ConflictEntry[] }];
  translate: [server.OnDocument & server.TranslationOptions, server.TranslationAnswer];
  draw: [server.OnDocument, server.DrawingAnswer];
  sat: [server.OnDocument & server.SatOptions, server.SatAnswer];
  import: [server.ImportArgument, server.ImportAnswer];
  test: [server.OnDocument & server.TestOptions, server.TestAnswer];
  listScenarios: [Record<string, never>, server.ScenariosAnswer];
  simulate: [server.OnDocument & server.SimulationOptions, server.SimulationAnswer];
  verify: [server.OnDocument & server.VerifyOptions, server.LogAnswer];
  monitor: [server.OnDocument & server.MonitorOptions, server.MonitorAnswer];
  stop: [server.StopArgument, null];
  export: [server.OnResult & server.ExportOptions, server.ExportAnswer];
  witnesses: [server.OnResult, server.WitnessesAnswer];
  play: [server.OnResult & server.PlayOptions, server.PlayAnswer];
  scenario: [server.OnResult & server.PlayOptions & server.ScenarioOptions, server.ExportAnswer];
  vcd: [server.OnResult & server.PlayOptions, server.ExportAnswer];
}

type Shown = "check" | "synthesize" | "explain" | "translate" | "draw" | "sat" | "verify";

/** The notification `ctlstar/result`. */
export type Result = {
  [Name in Shown]: {
    uri: string;
    command: `ctlstar.${Name}`;
    result: Commands[Name][1];
    stale: boolean;
    message: string;
  };
}[Shown];

/** The command of an editor that gives such a result again. */
export function commandFor({ command, result }: Result): Result["command"] | "ctlstar.valid" {
  return "valid" in result && result.valid ? "ctlstar.valid" : command;
}
