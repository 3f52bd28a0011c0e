// Sends each result of the server to the view that shows it.

import * as vscode from "vscode";
import type { LtlDocuments } from "./ltl-documents";
import { showInformation, showWarning } from "./notifications";
import type { LogPanel } from "./panel/log-panel";
import type { Panels } from "./panel/panels";
import type { Result } from "./protocol";

type Decision = Exclude<Result, { command: "ctlstar.translate" | "ctlstar.draw" | "ctlstar.verify" }>;

export async function showResult(result: Result, panels: Panels, ltl: LtlDocuments, logs: LogPanel): Promise<void> {
  const source = vscode.Uri.parse(result.uri);
  switch (result.command) {
    case "ctlstar.translate":
      return ltl.show(source, result.result);
    case "ctlstar.verify":
      return logs.show(source, result.result);
    case "ctlstar.draw":
      return panels.show(source, result);
    case "ctlstar.sat":
      return result.result.verdict === "UNKNOWN" ? announce(source, result) : panels.show(source, result);
    case "ctlstar.check":
      return announce(source, result);
    case "ctlstar.synthesize":
    case "ctlstar.explain": {
      const { verdict, handle } = result.result;
      if (result.command === "ctlstar.synthesize" && verdict === "UNREALIZABLE" && !result.stale) {
        // There is no machine to draw, so show the reason in its place.
        await vscode.commands.executeCommand("ctlstar.explain", source);
      } else if (handle || (result.command === "ctlstar.explain" && verdict !== "UNKNOWN")) {
        panels.show(source, result);
      } else {
        announce(source, result);
      }
    }
  }
}

function announce(source: vscode.Uri, { command, result, stale, message }: Decision): void {
  const run = (name: string, argument: unknown) => () => vscode.commands.executeCommand(name, argument);
  if (stale) {
    showWarning(message, { "Run Again": run("valid" in result && result.valid ? "ctlstar.valid" : command, source) });
  } else if (result.verdict === "UNREALIZABLE" || "warning" in result) {
    showWarning(message, { "Explain Why": run("ctlstar.explain", source) });
  } else if (result.verdict === "REALIZABLE") {
    showInformation(message, { "Show the Machine": run("ctlstar.synthesize", source) });
  } else {
    showWarning(message, { "Change the Limits": run("workbench.action.openSettings", "@ext:ctlstar.ctlstar") });
  }
}
