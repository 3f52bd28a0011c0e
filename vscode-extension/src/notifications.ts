// Notifications with buttons.

import * as vscode from "vscode";

/** What each button does, by its title. */
type Actions = Record<string, () => unknown>;

export function showInformation(message: string, actions: Actions = {}): void {
  show(vscode.window.showInformationMessage, message, actions);
}

export function showWarning(message: string, actions: Actions = {}): void {
  show(vscode.window.showWarningMessage, message, actions);
}

export function showError(message: string, actions: Actions = {}): void {
  show(vscode.window.showErrorMessage, message, actions);
}

function show(
  notify: (message: string, ...buttons: string[]) => Thenable<string | undefined>,
  message: string,
  actions: Actions,
): void {
  // VS Code turns `[text](command:…)` into a link, and a message may quote the user's file.
  const text = message.replaceAll("](", "]\u200b(");
  void notify(text, ...Object.keys(actions)).then((button) => button && actions[button]?.());
}
