// What the user can ask of the page. The buttons, the menus, the keys and the help all come from these.

import type { KeyBinding } from "@codemirror/view";
import type { Playground } from "./playground";
import { switchTheme } from "./theme";
import { showHelp } from "./views/help";
import type { IconName } from "./views/icons";
import { showDrafts, showExamples } from "./views/library";
import { showSettings } from "./views/settings";
import { blank } from "./work/work";

export interface Operation {
  label: string;
  /** What it does, for a tooltip. */
  hint?: string;
  icon?: IconName;
  /** In CodeMirror's notation, where `Mod` is Ctrl, or Cmd on a Mac. */
  key?: string;
  run(page: Playground): unknown;
}

export const isMac = /Mac|iPhone|iPad/.test(navigator.platform);

export function bindingOf(page: Playground, { key, run }: Operation): KeyBinding {
  return {
    key,
    run: () => {
      page.attempt(() => run(page));
      return true;
    },
  };
}

export function keyName(key: string): string {
  const parts = key.replace("Mod", isMac ? "Cmd" : "Ctrl").split("-");
  return parts.map((part) => (part.length === 1 ? part.toUpperCase() : part)).join("+");
}

function pickFiles(): void {
  document.querySelector<HTMLInputElement>("input[type=file]")?.click();
}

export const operations = {
  check: {
    label: "Check",
    hint: "Decide whether any machine satisfies the specification",
    icon: "check",
    key: "Mod-Shift-Enter",
    run: ({ commands }) => commands.run("ctlstar.check"),
  },
  synthesise: {
    label: "Synthesise",
    hint: "Build a machine, to step and to export",
    icon: "play",
    key: "Mod-Enter",
    run: ({ commands }) => commands.run("ctlstar.synthesize"),
  },
  explain: {
    label: "Explain",
    hint: "Show why the verdict is what it is",
    icon: "bulb",
    run: ({ commands }) => commands.run("ctlstar.explain"),
  },
  scenarios: {
    label: "Scenarios",
    hint: "Run the file's scenarios on its machine",
    icon: "list",
    run: ({ commands }) => commands.test(),
  },
  ltl: {
    label: "LTL",
    hint: "Translate to LTL, for any other solver",
    icon: "arrow",
    run: ({ commands }) => commands.translate("tlsf"),
  },
  stop: { label: "Stop", hint: "End the solver", icon: "stop", key: "Escape", run: ({ commands }) => commands.stop() },

  minimal: { label: "Find the fewest states", run: ({ commands }) => commands.synthesiseMinimal() },
  simulate: { label: "Simulate a random run", run: ({ commands }) => commands.simulate() },
  draw: { label: "Draw the tree automaton", run: ({ commands }) => commands.run("ctlstar.draw") },
  sat: { label: "Decide satisfiability", run: ({ commands }) => commands.run("ctlstar.sat") },
  valid: { label: "Decide validity", run: ({ commands }) => commands.run("ctlstar.valid") },
  monitor: { label: "Export a monitor…", run: ({ commands }) => commands.exportMonitor() },
  log: { label: "Check a log in CSV or VCD…", run: pickFiles },

  examples: { label: "Examples", hint: "Our examples, and the paper's rows", icon: "book", run: showExamples },
  new: {
    label: "New",
    hint: "Start from an empty file",
    icon: "plus",
    run: async ({ desk, editor }) => (await desk.open(blank)) && editor.view.focus(),
  },
  open: { label: "Open", hint: "Open a .ctls, .tlsf or .spectra file", icon: "folder", key: "Mod-o", run: pickFiles },
  drafts: { label: "Drafts", hint: "Your work in this browser", icon: "clock", run: showDrafts },
  save: { label: "Save", hint: "Download the text", icon: "download", key: "Mod-s", run: ({ desk }) => desk.save() },
  share: { label: "Share", hint: "Copy a link that holds the text", icon: "link", run: ({ desk }) => desk.share() },
  theme: { label: "Switch the theme", icon: "contrast", run: switchTheme },
  settings: { label: "Settings", icon: "sliders", run: showSettings },
  help: { label: "Help", icon: "question", run: showHelp },
} satisfies Record<string, Operation>;

/** Those whose keys work anywhere on the page. */
export const shortcuts: Operation[] = [operations.synthesise, operations.check, operations.open, operations.save];
