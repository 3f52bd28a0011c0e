// The status bar item: the verdict and the AHT size of the specification at hand, and whether the verdict is checked.

import * as vscode from "vscode";
import { isSpecification } from "./documents";
import type { Panels } from "./panel/panels";
import { type Status, type Verdict, verdictNames } from "./protocol";
import type { Server } from "./server";

interface Appearance {
  text: string;
  tooltip: string;
  /** What a click runs. */
  command: string;
  alarm?: "warning" | "error";
  checked?: boolean;
}

const verdictLooks: Record<Verdict, { icon: string; command: string; click: string }> = {
  REALIZABLE: { icon: "pass", command: "ctlstar.synthesize", click: "Click to see the machine." },
  UNREALIZABLE: { icon: "circle-slash", command: "ctlstar.explain", click: "Click to see why." },
  UNKNOWN: { icon: "question", command: "ctlstar.check", click: "Click to check again." },
};

const serverDown: Appearance = {
  text: "$(error) ctlstar",
  tooltip: "The server is not running. Click to restart it.",
  command: "ctlstar.restartServer",
  alarm: "error",
};

function describe(status: Status): Appearance {
  const { running, errors, hasGuarantees, verdict, certified, stale, summary, warning } = status;
  if (running && !running.live) {
    return {
      text: "$(sync~spin) Solving",
      tooltip: `${running.message ?? "Solving"}\nClick to stop.`,
      command: "ctlstar.stop",
    };
  }
  if (errors > 0) {
    return {
      text: `$(error) ${errors} ${errors === 1 ? "error" : "errors"}`,
      tooltip: "Click to go to the next problem.",
      command: "editor.action.marker.next",
    };
  }
  if (!hasGuarantees) {
    return {
      text: "No guarantees yet",
      tooltip: "Click to start from an example.",
      command: "ctlstar.newSpecification",
    };
  }
  if (verdict === null || stale) {
    return { text: "$(play) Not checked", tooltip: "Click to check realisability.", command: "ctlstar.check" };
  }
  if (warning) {
    return {
      text: "$(warning) Realisable by breaking assumptions",
      tooltip: `${warning}\nClick to see how.`,
      command: "ctlstar.explain",
      alarm: "warning",
    };
  }
  const { icon, command, click } = verdictLooks[verdict];
  const evidence = verdict === "REALIZABLE" ? "a machine" : "a counter-strategy";
  const proof = certified ? `The model checker has accepted ${evidence}.\n` : "";
  return {
    text: `$(${icon}) ${verdictNames[verdict]}`,
    tooltip: `${summary ?? verdictNames[verdict]}\n${proof}${click}`,
    command,
    checked: certified,
    alarm: verdict === "UNREALIZABLE" ? "warning" : undefined,
  };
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
