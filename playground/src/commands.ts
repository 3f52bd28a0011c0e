// The server's commands on the editor's text, one at a time, and where their results go.

import { exportMonitor } from "../../vscode-extension/src/panel/export";
import { verifyLog } from "../../vscode-extension/src/panel/log";
import { type Decision, route } from "../../vscode-extension/src/panel/route";
import { commandFor, type Notation, type Commands as Protocol, type Result } from "../../vscode-extension/src/protocol";
import type { Playground } from "./playground";
import { showSettings } from "./views/settings";
import { nameOf, uriOf } from "./work/work";

/** What the status says while each of the commands that take a while is under way. */
const labels: Partial<Record<keyof Protocol, string>> = {
  check: "Checking",
  synthesize: "Synthesising",
  explain: "Explaining",
  translate: "Translating",
  draw: "Drawing",
  sat: "Deciding",
  test: "Running the scenarios",
  simulate: "Simulating",
  verify: "Checking the log",
  monitor: "Writing the monitor",
};

export class Commands {
  private running: AbortController | undefined;
  /** The check that the page has begun by itself. */
  private unasked: AbortController | undefined;

  constructor(private readonly page: Playground) {}

  /** A command that takes a while ends the one before, and can be stopped. */
  async execute<Name extends keyof Protocol>(name: Name, argument: Protocol[Name][0]): Promise<Protocol[Name][1]> {
    const { page } = this;
    const { store } = page;
    page.editor.flush();
    if (store.state.server === "down") page.restart();
    const label = labels[name];
    if (label === undefined) return page.connection.execute(name, argument);
    this.running?.abort();
    const running = new AbortController();
    this.running = running;
    store.set({ task: { label, since: performance.now() }, wasStopped: false });
    try {
      return await page.connection.execute(name, argument, running.signal);
    } finally {
      if (this.running === running) {
        this.running = undefined;
        store.set({ task: undefined });
      }
    }
  }

  /** The result comes as a notification. */
  async run(command: ReturnType<typeof commandFor>): Promise<void> {
    const uri = this.page.uri();
    if (command === "ctlstar.valid") await this.execute("sat", { uri, valid: true });
    else await this.execute(command.replace("ctlstar.", "") as keyof Protocol, { uri });
  }

  stop(): void {
    if (!this.running) return;
    this.running.abort();
    this.page.store.set({ wasStopped: true });
  }

  /** The live check waits for a pause and gives up soon, so a file that has just been opened gets a full one. */
  checkUnasked(): void {
    // The status tells of a file that cannot be checked.
    this.execute("check", { uri: this.page.uri(), quiet: true }).catch(() => undefined);
    this.unasked = this.running;
  }

  onEdit(): void {
    this.unasked?.abort();
    this.unasked = undefined;
  }

  async synthesiseMinimal(): Promise<void> {
    await this.execute("synthesize", { uri: this.page.uri(), minimal: true });
  }

  async test(): Promise<void> {
    const { store } = this.page;
    const { scenarios } = await this.execute("listScenarios", {});
    const hasNone = store.state.status?.errors === 0 && scenarios.every(({ uri }) => nameOf(uri) !== store.state.name);
    store.showResult("scenarios", hasNone ? "none" : await this.execute("test", { uri: this.page.uri(), quiet: true }));
  }

  async simulate(seed?: number): Promise<void> {
    const answer = await this.execute("simulate", { uri: this.page.uri(), quiet: true, seed });
    this.page.store.showResult("simulation", answer);
  }

  async translate(notation: Notation): Promise<void> {
    const answer = await this.execute("translate", { uri: this.page.uri(), quiet: true, to: notation });
    this.page.store.showResult("ltl", { ...answer, notation });
  }

  exportMonitor(): Promise<void> {
    return exportMonitor(this.page.host);
  }

  async verify(log: File): Promise<void> {
    const { server } = this.page.connection;
    const uri = uriOf(log.name);
    server.writeFile(uri, new Uint8Array(await log.arrayBuffer()));
    await verifyLog(this.page.host, uri).finally(() => server.removeFile(uri));
  }

  present(result: Result): void {
    const { page } = this;
    const routed = route(result);
    if (routed.to === "panel") page.presenter.show(routed.result);
    else if (routed.to === "ltl") page.store.showResult("ltl", { ...routed.answer, notation: "tlsf" });
    else if (routed.to === "log") page.store.showResult("log", routed.answer);
    else if (routed.to === "explain") page.attempt(() => this.run("ctlstar.explain"));
    else this.announce(routed.result);
  }

  private announce(decision: Decision): void {
    const { page } = this;
    const { result, stale, message } = decision;
    const offer = (label: string, run: () => unknown) => ({ action: { label, run: () => page.attempt(run) } });
    if (stale) {
      page.store.notify(
        "warning",
        message,
        offer("Run again", () => this.run(commandFor(decision))),
      );
    } else if (result.verdict === "UNREALIZABLE" || "warning" in result) {
      page.store.notify(
        "warning",
        message,
        offer("Show why", () => this.run("ctlstar.explain")),
      );
    } else if (result.verdict === "REALIZABLE") {
      page.store.notify(
        "info",
        message,
        offer("Show the machine", () => this.run("ctlstar.synthesize")),
      );
    } else {
      page.store.notify(
        "warning",
        message,
        offer("Change the limits", () => showSettings(page)),
      );
    }
  }
}
