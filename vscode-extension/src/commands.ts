// The commands of the palette, the editor's title, the code lenses and the code actions.

import * as vscode from "vscode";
import { columnBeside, isSpecification, openDocumentAt } from "./documents";
import { messageOf } from "./errors";
import { newSpecification } from "./examples";
import { Importer } from "./import";
import { showError, showInformation } from "./notifications";
import { EditorHost } from "./panel/editor-host";
import { exportMonitor } from "./panel/export";
import { checkLog } from "./panel/log-panel";
import type { Panels } from "./panel/panels";
import type { OnDocument, TestOptions } from "./protocol";
import { type Server, wasStopped } from "./server";
import type { Testing } from "./testing";

/** A menu passes a `Uri`, a code lens or action the server's own argument, and the palette nothing. */
type Argument = vscode.Uri | { uri?: string; only?: string[] } | undefined;

export function registerCommands(
  context: vscode.ExtensionContext,
  server: Server,
  panels: Panels,
  testing: Testing,
): void {
  // A panel or the walkthrough may have the focus, and may even hide the file.
  let lastActive: vscode.Uri | undefined;
  const remember = (editor: vscode.TextEditor | undefined): void => {
    if (editor && isSpecification(editor.document)) lastActive = editor.document.uri;
  };
  remember(vscode.window.activeTextEditor);
  context.subscriptions.push(vscode.window.onDidChangeActiveTextEditor(remember));

  function explicitTarget(argument: Argument): string | undefined {
    if (!(argument instanceof vscode.Uri)) return argument?.uri;
    return openDocumentAt(argument) && argument.toString();
  }

  function register(name: string, run: (argument: Argument) => unknown): void {
    const command = vscode.commands.registerCommand(`ctlstar.${name}`, async (argument: Argument) => {
      try {
        return await run(argument);
      } catch (error) {
        if (!wasStopped(error)) showError(messageOf(error));
        return undefined;
      }
    });
    context.subscriptions.push(command);
  }

  function registerOnDocument(name: string, run: (argument: OnDocument & TestOptions) => Promise<unknown>): void {
    register(name, (argument) => {
      const implied = panels.activeSource() ?? (lastActive && openDocumentAt(lastActive)?.uri);
      const uri = explicitTarget(argument) ?? implied?.toString();
      if (uri) return run({ ...(argument instanceof vscode.Uri ? {} : argument), uri });
      return showInformation("Open a .ctls or .tlsf file first.", {
        "New Specification": () => vscode.commands.executeCommand("ctlstar.newSpecification"),
      });
    });
  }

  for (const name of ["check", "synthesize", "explain", "translate", "draw", "sat"] as const) {
    registerOnDocument(name, (argument) => server.execute(name, argument));
  }
  registerOnDocument("synthesizeMinimal", ({ uri }) => server.execute("synthesize", { uri, minimal: true }));
  registerOnDocument("valid", ({ uri }) => server.execute("sat", { uri, valid: true }));
  registerOnDocument("test", ({ uri, only }) => testing.runOn(uri, only));
  registerOnDocument("simulate", async ({ uri }) => {
    const { text } = await server.execute("simulate", { uri, quiet: true });
    const report = await vscode.workspace.openTextDocument({ content: text, language: "plaintext" });
    await vscode.window.showTextDocument(report, columnBeside(vscode.Uri.parse(uri)));
  });
  registerOnDocument("verify", ({ uri }) => checkLog(vscode.Uri.parse(uri), server));
  registerOnDocument("monitor", ({ uri }) => exportMonitor(new EditorHost(vscode.Uri.parse(uri), server)));
  register("stop", (argument) => server.execute("stop", { uri: explicitTarget(argument) }));
  const importer = new Importer(context, server);
  register("import", (argument) => importer.run(argument instanceof vscode.Uri ? argument : undefined));
  register("newSpecification", () => newSpecification(context));
  register("restartServer", () => server.restart());
}
