// All that the page shows beside the text. The views draw it, and the rest of the page changes it.

import type { ComponentChild } from "preact";
import type { View } from "../../vscode-extension/src/panel/messages";
import type {
  LogAnswer,
  Notation,
  Range,
  SimulationAnswer,
  Status,
  TestAnswer,
  TranslationAnswer,
} from "../../vscode-extension/src/protocol";
import type { Problem } from "./editor/diagnostics";
import { loadSettings, type Settings } from "./settings";

/** One of each kind at most. Each is a tab. */
export interface Results {
  panel?: View;
  scenarios?: TestAnswer | "none";
  ltl?: TranslationAnswer & { notation: Notation };
  simulation?: SimulationAnswer;
  log?: LogAnswer;
  /** A place in an imported file. */
  source?: { name: string; text: string; range: Range };
}

export interface Notice {
  tone: "info" | "warning" | "error";
  text: string;
  action?: { label: string; run(): void };
  /** For the user to copy. */
  link?: string;
  /** An edit does not end it. */
  lasts?: boolean;
}

export interface State {
  /** Of the file in the editor. */
  name: string;
  /** The browser has taken the last change of the text. */
  isStored: boolean;
  settings: Settings;
  server: "starting" | "ready" | "down";
  status?: Status;
  problems: Problem[];
  /** The command that is under way, and when it began. */
  task?: { label: string; since: number };
  /** The user has stopped the last command, and has not edited since. */
  wasStopped: boolean;
  results: Results;
  tab?: keyof Results;
  /** A phone has room for one. */
  pane: "editor" | "results";
  notice?: Notice;
  dialog?: ComponentChild;
}

export function hasResults({ results }: State): boolean {
  return Object.values(results).some(Boolean);
}

export class Store {
  state: State = {
    name: "",
    isStored: true,
    settings: loadSettings(),
    server: "starting",
    problems: [],
    wasStopped: false,
    results: {},
    pane: "editor",
  };
  private readonly listeners = new Set<() => void>();

  /** Returns what ends the subscription. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  set(change: Partial<State>): void {
    this.state = { ...this.state, ...change };
    for (const listener of this.listeners) listener();
  }

  setResult<Kind extends keyof Results>(kind: Kind, result: Results[Kind]): void {
    this.set({ results: { ...this.state.results, [kind]: result } });
  }

  /** Sets a result, and turns to it. */
  showResult<Kind extends keyof Results>(kind: Kind, result: Results[Kind]): void {
    this.setResult(kind, result);
    this.set({ tab: kind, pane: "results" });
  }

  notify(tone: Notice["tone"], text: string, more?: Omit<Notice, "tone" | "text">): void {
    this.set({ notice: { tone, text, ...more } });
  }
}
