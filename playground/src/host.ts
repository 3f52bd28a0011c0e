// The page's side of the panel.

import type { Choice, Host, Question, QuickFix } from "../../vscode-extension/src/panel/host";
import {
  type Commands,
  commandFor,
  type ExportAnswer,
  type Range,
  type Result,
  type Status,
} from "../../vscode-extension/src/protocol";
import { Stopped } from "./connection";
import { quickFixes } from "./editor/actions";
import type { Playground } from "./playground";
import { ask, choose } from "./views/dialogs";
import { download } from "./work/files";
import { isTlsf, nameOf, stemOf } from "./work/work";

export class PageHost implements Host {
  constructor(private readonly page: Playground) {}

  uri(): string {
    return this.page.uri();
  }

  status(): Status | undefined {
    return this.page.store.state.status;
  }

  takesScenarios(): boolean {
    return !isTlsf(this.page.store.state.name);
  }

  execute<Name extends keyof Commands>(name: Name, argument: Commands[Name][0]): Promise<Commands[Name][1]> {
    return this.page.commands.execute(name, argument);
  }

  async runAgain(result: Result): Promise<void> {
    await this.page.commands.run(commandFor(result)).catch((error: unknown) => {
      if (!(error instanceof Stopped)) throw error;
    });
  }

  importName(uri: string): string | undefined {
    const name = nameOf(uri);
    return name === this.page.store.state.name ? undefined : name.split("/").at(-1);
  }

  async textOf(uri: string): Promise<string | undefined> {
    if (this.importName(uri) === undefined) return this.page.editor.text();
    const bytes = await this.page.connection.server.readFile(uri);
    return bytes && new TextDecoder().decode(bytes);
  }

  /** An import is shown beside the editor. */
  async reveal(uri: string, range: Range): Promise<void> {
    const name = this.importName(uri);
    if (name === undefined) return this.page.editor.select(range);
    const text = await this.textOf(uri);
    if (text === undefined) throw new Error(`${name} is no longer among your drafts.`);
    this.page.store.showResult("source", { name, text, range });
  }

  quickFixes(): Promise<QuickFix[]> {
    return quickFixes(this.page);
  }

  async append(text: string): Promise<void> {
    this.page.editor.append(text);
  }

  codeDefaults(): ReturnType<Host["codeDefaults"]> {
    return { name: "controller" };
  }

  choose<Item extends Choice>(title: string, items: Item[]): Promise<Item | undefined> {
    return choose(this.page.store, title, items);
  }

  ask(question: Question): Promise<string | undefined> {
    return ask(this.page.store, question);
  }

  inform(message: string): void {
    this.page.store.notify("info", message);
  }

  async save({ text, extension }: ExportAnswer, suffix = ""): Promise<void> {
    download(`${stemOf(this.page.store.state.name)}${suffix}.${extension}`, text);
  }
}
