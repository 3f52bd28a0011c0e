// Sends each result of the server to the view that shows it.

import * as vscode from "vscode";
import type { LtlDocuments } from "./ltl-documents";
import { showInformation, showWarning } from "./notifications";
import type { Panels } from "./panel/panels";
import type { CheckAnswer, Result } from "./protocol";

export async function showResult(message: Result, panels: Panels, ltl: LtlDocuments): Promise<void> {
  const source = vscode.Uri.parse(message.uri);
  switch (message.command) {
    case "ctlstar.translate":
      return ltl.show(source, message.result);
    case "ctlstar.draw":
      return panels.show(source, message);
    case "ctlstar.sat":
      if (message.result.verdict === "UNKNOWN") return announce(source, { ...message.result, verdict: "UNKNOWN" });
      return panels.show(source, message);
    case "ctlstar.check":
      return announce(source, message.result);
    case "ctlstar.synthesize":
    case "ctlstar.explain": {
      const { verdict, handle } = message.result;
      if (message.command === "ctlstar.synthesize" && verdict === "UNREALIZABLE") {
        // There is no machine to draw, so show the reason in its place.
        await vscode.commands.executeCommand("ctlstar.explain", source);
      } else if (verdict === "UNKNOWN" && !handle) {
        announce(source, message.result);
      } else {
        panels.show(source, message);
      }
    }
  }
}

function announce(
  source: vscode.Uri,
  { verdict, summary, warning }: Pick<CheckAnswer, "verdict" | "summary" | "warning">,
): void {
  const run = (command: string, argument: unknown) => () => vscode.commands.executeCommand(command, argument);
  if (warning) {
    showWarning(`${summary}. ${warning}`, { "Explain Why": run("ctlstar.explain", source) });
  } else if (verdict === "REALIZABLE") {
    showInformation(summary, { "Show the Machine": run("ctlstar.synthesize", source) });
  } else if (verdict === "UNREALIZABLE") {
    showWarning(summary, { "Explain Why": run("ctlstar.explain", source) });
  } else {
    showWarning(summary, { "Change the Limits": run("workbench.action.openSettings", "@ext:ctlstar.ctlstar") });
  }
}
