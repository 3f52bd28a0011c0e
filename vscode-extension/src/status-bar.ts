// The status bar item: the verdict and the AHT size of the specification at hand, and whether the verdict is checked.

import * as vscode from "vscode";
import { isSpecification } from "./documents";
import type { Panels } from "./panel/panels";
import type { Status } from "./protocol";
import type { Server } from "./server";
import { type Standing, standingOf } from "./standing";

interface Appearance {
  text: string;
  tooltip: string;
  /** What a click runs. */
  command: string;
  alarm?: "warning" | "error";
  checked?: boolean;
}

interface Look extends Pick<Appearance, "command" | "alarm"> {
  icon?: string;
  click: string;
}

const looks: Record<Standing["kind"], Look> = {
  solving: { icon: "sync~spin", command: "ctlstar.stop", click: "Click to stop." },
  errors: { icon: "error", command: "editor.action.marker.next", click: "Click to go to the next problem." },
  blank: { command: "ctlstar.newSpecification", click: "Click to start from an example." },
  unchecked: { icon: "play", command: "ctlstar.check", click: "Click to check realisability." },
  doubtful: { icon: "warning", command: "ctlstar.explain", click: "Click to see how.", alarm: "warning" },
  REALIZABLE: { icon: "pass", command: "ctlstar.synthesize", click: "Click to see the machine." },
  UNREALIZABLE: { icon: "circle-slash", command: "ctlstar.explain", click: "Click to see why.", alarm: "warning" },
  UNKNOWN: { icon: "question", command: "ctlstar.check", click: "Click to check again." },
};

const serverDown: Appearance = {
  text: "$(error) ctlstar",
  tooltip: "The server is not running. Click to restart it.",
  command: "ctlstar.restartServer",
  alarm: "error",
};

function describe(status: Status): Appearance {
  const { kind, text, detail, proof } = standingOf(status);
  const { icon, command, click, alarm } = looks[kind];
  const tooltip = [detail, proof, click].filter(Boolean).join("\n");
  return { text: icon ? `$(${icon}) ${text}` : text, tooltip, command, alarm, checked: proof !== undefined };
}

export function showStatusBar(context: vscode.ExtensionContext, server: Server, panels: Panels): void {
  const item = vscode.window.createStatusBarItem("verdict", vscode.StatusBarAlignment.Left);
  item.name = "CTL* Verdict";

  function update(): void {
    const document = vscode.window.activeTextEditor?.document;
    const source = panels.activeSource() ?? (document && isSpecification(document) ? document.uri : undefined);
    const status = source && server.status(source);
    // The editor's title shows Stop in place of Check.
    void vscode.commands.executeCommand("setContext", "ctlstar.solving", status?.running?.live === false);

    const appearance = source && server.down ? serverDown : status && describe(status);
    if (!appearance) {
      item.hide();
      return;
    }
    const size = status?.ahtStates ?? null;
    const overrides = Object.entries(status?.parameters ?? {}).map(([name, value]) => `${name} = ${value}`);
    const parts = [
      appearance.text,
      overrides.length > 0 && `$(gear) ${overrides.join(", ")}`,
      size !== null && status?.hasGuarantees && `AHT ${size}`,
      appearance.checked && "$(verified) checked",
    ];
    item.text = parts.filter(Boolean).join(" · ");
    const note = overrides.length > 0 ? `The setting ctlstar.parameters sets ${overrides.join(", ")}.\n` : "";
    item.tooltip = note + appearance.tooltip;
    item.command = { title: "", command: appearance.command, arguments: [source] };
    item.backgroundColor = appearance.alarm && new vscode.ThemeColor(`statusBarItem.${appearance.alarm}Background`);
    item.show();
  }

  context.subscriptions.push(
    item,
    server.onStatus(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    panels.onDidChangeActive(update),
  );
}
