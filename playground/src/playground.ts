// Wires the editor, the server and the panel together, and starts the server again if it dies.

import { messageOf } from "../../vscode-extension/src/errors";
import { layoutInWorker } from "../../vscode-extension/src/panel/layout/web";
import { updated } from "../../vscode-extension/src/panel/messages";
import { Presenter } from "../../vscode-extension/src/panel/presenter";
import { sendTo } from "../../vscode-extension/webview/send";
import { Commands } from "./commands";
import { Connection, Stopped } from "./connection";
import { Editor } from "./editor/editor";
import { PageHost } from "./host";
import { type Settings, saveSettings } from "./settings";
import { Store } from "./state";
import { Desk } from "./work/desk";
import { nameOf, uriOf, type Work } from "./work/work";

/** A server that dies this often, with no edit in between, is left down until the next edit. */
const mostCrashes = 3;

export class Playground {
  readonly store = new Store();
  readonly host = new PageHost(this);
  readonly commands = new Commands(this);
  readonly desk = new Desk(this);
  readonly editor = new Editor(this);
  readonly presenter = new Presenter(this.host, layoutInWorker("layout-worker.js"), (update) => {
    const view = updated(this.store.state.results.panel, update);
    if ("replace" in update) this.store.showResult("panel", view);
    else this.store.setResult("panel", view);
  });
  connection = this.connect();
  private crashes = 0;
  /** The drafts that the server has as files, by name. */
  private offered = new Map<string, string>();

  constructor() {
    sendTo((action) => this.presenter.receive(action));
  }

  uri(): string {
    return uriOf(this.store.state.name);
  }

  /** Does what the user has asked for, and tells of a failure. */
  attempt(work: () => unknown): void {
    (async () => work())().catch((error: unknown) => {
      if (!(error instanceof Stopped)) this.store.notify("error", messageOf(error));
    });
  }

  /** Puts another file into the editor. */
  load({ name, text }: Work): void {
    this.editor.load(text);
    this.store.set({ notice: undefined, pane: "editor", isStored: true });
    this.rename(name);
  }

  /** To the server, this is a new document, of which no result is known. */
  rename(name: string): void {
    this.presenter.clear();
    this.store.set({ name, results: {} });
    document.title = `${name} · ctlstar playground`;
    if (this.store.state.server === "down") this.restart();
    else this.attach();
  }

  /** After a pause in typing. */
  onEdit(): void {
    this.crashes = 0;
    this.store.set({ wasStopped: false });
    this.desk.keep();
    this.commands.onEdit();
    void this.presenter.followEdits();
    if (this.store.state.server === "down") this.restart();
  }

  configure(settings: Settings): void {
    saveSettings(settings);
    this.store.set({ settings });
    this.connection.client.notification("workspace/didChangeConfiguration", { settings: { ctlstar: settings } });
    this.editor.decorate();
  }

  /** Gives the server the newest draft of each name, for an `IMPORT` to find. */
  offerDrafts(): void {
    const { server } = this.connection;
    const drafts = this.desk.drafts.list().reverse();
    const newest = new Map(drafts.map(({ name, text }) => [name, text]));
    for (const name of this.offered.keys()) if (!newest.has(name)) server.removeFile(uriOf(name));
    for (const [name, text] of newest) {
      if (this.offered.get(name) !== text) server.writeFile(uriOf(name), new TextEncoder().encode(text));
    }
    this.offered = newest;
  }

  restart(): void {
    this.offered = new Map();
    this.connection = this.connect();
    this.attach();
  }

  private attach(): void {
    this.store.set({ status: undefined, problems: [] });
    this.offerDrafts();
    this.editor.attach();
    this.commands.checkUnasked();
  }

  private connect(): Connection {
    const { store } = this;
    const isOpen = (uri: string): boolean => nameOf(uri) === store.state.name;
    store.set({ server: "starting" });
    const connection = new Connection(store.state.settings, {
      onStatus: (status) => {
        if (!isOpen(status.uri)) return;
        store.set({ status });
        this.presenter.updateStaleness();
      },
      onResult: (result) => isOpen(result.uri) && this.commands.present(result),
      onDiagnostics: (published) => isOpen(published.uri) && this.editor.diagnostics.show(published),
      onMessage: ({ type, message }) => store.notify(type === 1 ? "error" : type === 2 ? "warning" : "info", message),
      onCrash: (reason) => this.recover(reason),
    });
    void connection.client.initializing.then(() => store.set({ server: "ready" }));
    return connection;
  }

  private recover(reason: string): void {
    const { store } = this;
    const cause = reason.replace(/\.$/, "");
    // The panel's machine was in the server.
    this.presenter.clear();
    store.setResult("panel", undefined);
    if (++this.crashes < mostCrashes) {
      this.restart();
      store.notify("warning", `The solver ended unexpectedly, and has been restarted: ${cause}. Your text is intact.`);
    } else {
      store.set({ server: "down", status: undefined });
      const action = { label: "Try again", run: () => this.restart() };
      store.notify("error", `The solver cannot run: ${cause}. Your text is intact.`, { action });
    }
  }
}
