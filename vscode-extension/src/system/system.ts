// What differs between the desktop and the browser. `#system` is node.ts or web.ts, as the manifest's `imports` say.

import type * as vscode from "vscode";
import type { Platform } from "../../../browser/src/platform";
import type { StartLayout } from "../panel/layout/layout";

/** `Executable` is how the language client starts a binary. */
export interface System<Executable> {
  /** Where a new file goes if no folder is open. */
  home: vscode.Uri;
  /** Nothing if WebAssembly must do. Rejects with a message that says what to do. */
  findExecutable(context: vscode.ExtensionContext, log: vscode.LogOutputChannel): Promise<Executable | undefined>;
  /** Runs the WebAssembly module in `folder`. */
  platform(folder: vscode.Uri): Promise<Platform>;
  /** Runs Graphviz from `dist`. */
  layout(dist: vscode.Uri): Promise<StartLayout>;
}
