// Which text is in the editor: opens links, examples, drafts and files, and sees to it that none of the user's is lost.

import { logExtensions } from "../../../vscode-extension/src/panel/log";
import type { Playground } from "../playground";
import { choose } from "../views/dialogs";
import { Drafts } from "./drafts";
import { download, textOf } from "./files";
import { fragmentOf, workIn } from "./link";
import { example, isOwn, isSame, specificationName, stemOf, uriOf, type Work } from "./work";

const foreignExtension = /\.(spectra|structuredslugs)$/i;

function isLog({ name }: File): boolean {
  return logExtensions.some((extension) => name.toLowerCase().endsWith(`.${extension}`));
}

export class Desk {
  readonly drafts = new Drafts();
  /** What the link in the address bar holds. The link goes once the editor holds something else. */
  private linked: Work | undefined;

  constructor(private readonly page: Playground) {}

  /** Shows the last work or the lift, and then follows the link in the address. */
  async start(): Promise<void> {
    const { page } = this;
    this.show(this.drafts.last() ?? example("lift.ctls"));
    window.addEventListener("hashchange", () => page.attempt(() => this.followLink()));
    window.addEventListener("beforeunload", (event) => {
      page.editor.flush();
      if (!page.store.state.isStored) event.preventDefault();
    });
    window.addEventListener("pagehide", () => page.editor.flush());
    document.addEventListener("visibilitychange", () => page.editor.flush());
    await this.followLink();
  }

  work(): Work {
    return { name: this.page.store.state.name, text: this.page.editor.text() };
  }

  /** Stores the editor's text. */
  keep(): void {
    const { store } = this.page;
    const work = this.work();
    const isStored = this.drafts.keep(work);
    if (!isStored && store.state.isStored) {
      const action = { label: "Download it", run: () => this.save() };
      store.notify("warning", "The browser's storage is full or turned off, so it cannot keep this text.", {
        action,
        lasts: true,
      });
    }
    store.set({ isStored });
    if (this.linked && !isSame(this.linked, work)) this.setLink("", undefined);
  }

  /** Says whether it is open now. */
  async open(work: Work): Promise<boolean> {
    this.page.editor.flush();
    if (isSame(work, this.work())) return true;
    if (isOwn(this.work()) && !(await this.mayReplace(work))) return false;
    this.show(work);
    return true;
  }

  /** The editor's text stays a draft beside this one, so there is nothing to ask, unless it could not be stored. */
  async openDraft(draft: Work): Promise<void> {
    if (this.page.store.state.isStored) this.show(draft);
    else await this.open(draft);
  }

  /** Opens one specification. Any others become drafts, which it can import, and a log is checked against it. */
  async openFiles(files: File[]): Promise<void> {
    const works: Work[] = [];
    const remarks: string[] = [];
    for (const file of files.filter((each) => !isLog(each))) {
      const text = await textOf(file);
      const isForeign = foreignExtension.test(file.name);
      works.push({
        name: specificationName(file.name),
        text: isForeign ? await this.import(file, text, remarks) : text,
      });
    }
    const main = works.find(({ name }) => works.every(({ text }) => !text.includes(`"${name}"`))) ?? works[0];
    for (const other of works.filter((work) => work !== main)) {
      remarks.push(this.drafts.put(other) ? `${other.name} is among your drafts.` : `${other.name} cannot be stored.`);
    }
    this.page.offerDrafts();
    if (main && !(await this.open(main))) return;
    if (remarks.length > 0) this.page.store.notify("info", remarks.join(" "));
    const log = files.find(isLog);
    if (log) await this.page.commands.verify(log);
  }

  rename(name: string): void {
    this.page.rename(specificationName(name));
    this.keep();
  }

  save(): void {
    const { name, text } = this.work();
    download(name, text);
  }

  async share(): Promise<void> {
    const work = this.work();
    this.setLink(await fragmentOf(work), work);
    const link = location.href;
    // A page that came without HTTPS has no clipboard.
    const isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    const left = this.drafts.list().find(({ name }) => name !== work.name && work.text.includes(`"${name}"`));
    const holds = left ? `It holds this text, but not ${left.name}.` : "It holds the text itself.";
    this.page.store.notify("info", `${isCopied ? "The link is copied." : "Copy this link."} ${holds}`, { link });
  }

  private show(work: Work): void {
    this.page.editor.flush();
    this.drafts.leave();
    this.page.load(work);
    this.keep();
  }

  private async mayReplace({ name }: Work): Promise<boolean> {
    const { store } = this.page;
    const own = store.state.name;
    const fate = store.state.isStored ? "It stays among your drafts." : "It is lost, unless you have saved it.";
    const replace = { label: `Open ${name}`, description: `This takes ${own} out of the editor. ${fate}` };
    const stay = { label: "Keep my work", description: `Go on with ${own}.` };
    return (await choose(store, "Replace Your Work?", [stay, replace])) === replace;
  }

  private async followLink(): Promise<void> {
    const fragment = location.hash;
    if (fragment === "") return;
    this.setLink("", undefined);
    const work = await workIn(fragment);
    if (await this.open(work)) this.setLink(fragment, this.work());
  }

  private setLink(fragment: string, linked: Work | undefined): void {
    this.linked = linked;
    history.replaceState(null, "", location.pathname + location.search + fragment);
  }

  /** Gives a Spectra or Slugs file as a specification, and adds to `remarks`. */
  private async import({ name }: File, text: string, remarks: string[]): Promise<string> {
    const answer = await this.page.connection.execute("import", { uri: uriOf(name), text });
    if (answer.text === null) {
      const errors = answer.errors.slice(0, 3).map(({ range, message }) => `line ${range.start.line + 1}: ${message}`);
      throw new Error([`Cannot import ${name}.`, ...errors].join("\n"));
    }
    remarks.push(`Imported ${stemOf(name)}: ${answer.remarks.join("; ")}.`);
    return answer.text;
  }
}
