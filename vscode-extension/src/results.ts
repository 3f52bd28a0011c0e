// Sends each result of the server to the view that shows it.

import * as vscode from "vscode";
import type { LtlDocuments } from "./ltl-documents";
import { showInformation, showWarning } from "./notifications";
import type { LogPanel } from "./panel/log-panel";
import type { Panels } from "./panel/panels";
import { type Decision, route } from "./panel/route";
import { commandFor, type Result } from "./protocol";

export async function showResult(result: Result, panels: Panels, ltl: LtlDocuments, logs: LogPanel): Promise<void> {
  const source = vscode.Uri.parse(result.uri);
  const routed = route(result);
  switch (routed.to) {
    case "ltl":
      return ltl.show(source, routed.answer);
    case "log":
      return logs.show(source, routed.answer);
    case "panel":
      return panels.show(source, routed.result);
    case "explain":
      return vscode.commands.executeCommand("ctlstar.explain", source);
    case "message":
      return announce(source, routed.result);
  }
}

function announce(source: vscode.Uri, decision: Decision): void {
  const { result, stale, message } = decision;
  const run = (name: string, argument: unknown) => () => vscode.commands.executeCommand(name, argument);
  if (stale) {
    showWarning(message, { "Run Again": run(commandFor(decision), source) });
  } else if (result.verdict === "UNREALIZABLE" || "warning" in result) {
    showWarning(message, { "Explain Why": run("ctlstar.explain", source) });
  } else if (result.verdict === "REALIZABLE") {
    showInformation(message, { "Show the Machine": run("ctlstar.synthesize", source) });
  } else {
    showWarning(message, { "Change the Limits": run("workbench.action.openSettings", "@ext:ctlstar.ctlstar") });
  }
}
