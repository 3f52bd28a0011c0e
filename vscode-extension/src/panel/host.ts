// What a panel needs of the editor around it, which is VS Code or the playground.

import type { Commands, ExportAnswer, ExportOptions, Range, Result, Status } from "../protocol";

export interface Choice {
  label: string;
  description?: string;
}

export interface Question {
  title: string;
  prompt: string;
  value?: string;
  /** What is wrong with an answer, if anything. */
  validateInput?(text: string): string | undefined;
}

export interface QuickFix {
  title: string;
  apply(): Promise<void>;
}

/** An editor's side of one specification. A question that the user dismisses gives `undefined`. */
export interface Host {
  uri(): string;
  status(): Status | undefined;
  /** TLSF has no scenarios. */
  takesScenarios(): boolean;
  execute<Name extends keyof Commands>(name: Name, argument: Commands[Name][0]): Promise<Commands[Name][1]>;
  runAgain(result: Result): Promise<void>;

  /** The name of the file at `uri`, unless that is the specification itself. */
  importName(uri: string): string | undefined;
  textOf(uri: string): Promise<string | undefined>;
  reveal(uri: string, range: Range): Promise<void>;
  /** Those of the whole specification. */
  quickFixes(): Promise<QuickFix[]>;
  /** Adds to the end of the specification, as an edit that can be undone. */
  append(text: string): Promise<void>;
  /** For an editor whose settings can override a parameter, where an edit of the file would change nothing. */
  setOverride?(name: string, value: number): Promise<void>;

  codeDefaults(): Pick<ExportOptions, "name" | "monitor">;
  choose<Item extends Choice>(title: string, items: Item[]): Promise<Item | undefined>;
  ask(question: Question): Promise<string | undefined>;
  inform(message: string): void;
  /** The file is named after the specification, with `suffix`. */
  save(file: ExportAnswer, suffix?: string): Promise<void>;
}
