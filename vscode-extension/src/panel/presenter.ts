// What a panel does, in any editor: holds the result that is shown, and answers the view's actions.

import { messageOf } from "../errors";
import type { ConflictEntry, Handle, PlayMove, Result } from "../protocol";
import { Conflict } from "./conflict";
import { addScenario, exportHandle } from "./export";
import type { Host } from "./host";
import { Layout, maxDrawnStates, type StartLayout } from "./layout/layout";
import { type Action, readableEdges, type Update, type View } from "./messages";
import { readStateGraph } from "./state-graph";

export type PanelResult = Exclude<Result, { command: "ctlstar.translate" | "ctlstar.verify" | "ctlstar.check" }>;

/** One result, and what the user has done with it. */
interface Shown {
  message: PanelResult;
  view: View;
  conflict: Conflict;
  /** Until it is handed to Graphviz. */
  dot?: string;
  moves: PlayMove[];
  /** Moves are made in the order of the clicks, each from the position that the last one reached. */
  lastMove: Promise<void>;
}

/** The columns of the waveform. */
const recentSteps = 100;

let nextSerial = 0;

function isDrawn(handle: Handle | null | undefined): handle is Handle {
  return Boolean(handle?.listed && handle.states !== null && handle.states <= maxDrawnStates);
}

function coreOf(message: PanelResult): ConflictEntry[] {
  if (message.command === "ctlstar.sat") return message.result.places;
  return message.command === "ctlstar.explain" ? message.result.core : [];
}

/** The drawing of a result that is no machine or strategy. */
function dotOf(message: PanelResult): string | undefined {
  return message.command === "ctlstar.draw" || message.command === "ctlstar.sat"
    ? (message.result.dot ?? undefined)
    : undefined;
}

function firstView(message: PanelResult): View {
  const lists = { conflict: [], waysOut: [], wishes: [], witnesses: [], rules: [] };
  const play = { set: {}, why: null, canUndo: false, isRunning: false, takesScenarios: false };
  const blank = { ...lists, ...play, serial: nextSerial++, stale: false, error: null };
  if (message.command === "ctlstar.draw") {
    const summary = "The alternating hesitant tree automaton of the specification.";
    return { ...blank, title: "AHT", summary, picture: { kind: "pending" } };
  }
  if (message.command === "ctlstar.sat") {
    const { verdict, summary, text, dot } = message.result;
    return {
      ...blank,
      title: summary.split(":")[0] ?? verdict,
      holds: verdict === "SATISFIABLE" || verdict === "VALID",
      summary,
      report: text.replace(/^.*\n+/, ""),
      picture: dot === null ? undefined : { kind: "pending" },
    };
  }
  const { verdict, summary, handle, preferences, warning } = message.result;
  const explanation = message.command === "ctlstar.explain" ? message.result : undefined;
  return {
    ...blank,
    title: verdict === "UNREALIZABLE" ? "Conflict" : "Machine",
    verdict,
    summary,
    warning,
    handle: handle ?? undefined,
    cause: explanation?.contradiction
      ? "This is a contradiction, and no lost game: the environment is not to blame."
      : explanation?.play?.cause,
    play: explanation?.play ?? undefined,
    waysOut: explanation?.ways_out ?? [],
    wishes: preferences ?? [],
    // The first line is the verdict, which the header shows.
    report: explanation?.text.replace(/^.*\n+/, ""),
    picture: isDrawn(handle) ? { kind: "pending" } : undefined,
  };
}

export class Presenter {
  private shown: Shown | undefined;
  private readonly layout: Layout;

  /** `post` hands each change to the view. */
  constructor(
    private readonly host: Host,
    startLayout: StartLayout,
    private readonly post: (update: Update) => void,
  ) {
    this.layout = new Layout(startLayout);
  }

  /** Forgets the result, and ends its drawing. */
  clear(): void {
    this.shown = undefined;
    this.layout.dispose();
  }

  receive(action: Action): void {
    const { shown } = this;
    if (shown) void this.attempt(shown, () => this.act(shown, action));
  }

  show(message: PanelResult): void {
    const core = coreOf(message);
    const shown: Shown = {
      message,
      view: firstView(message),
      conflict: new Conflict(this.host, core),
      moves: [],
      lastMove: Promise.resolve(),
    };
    Object.assign(shown.view, {
      stale: message.stale || this.isStale(shown),
      conflict: shown.conflict.links(),
      takesScenarios: this.host.takesScenarios(),
    });
    this.shown = shown;
    this.post({ replace: shown.view });

    void this.followEdits();
    void this.attempt(shown, () => this.draw(shown));
    const handle = shown.view.handle;
    this.play(shown, () => []);
    if (handle?.subject === "machine") {
      void this.attempt(shown, async () => this.update(shown, await this.host.execute("witnesses", { id: handle.id })));
    }
  }

  updateStaleness(): void {
    if (this.shown) this.update(this.shown, { stale: this.isStale(this.shown) });
  }

  /** Keeps the conflict's links on their properties. */
  async followEdits(): Promise<void> {
    const { shown } = this;
    if (!shown?.view.conflict.length) return;
    await shown.conflict.follow();
    this.update(shown, { conflict: shown.conflict.links() });
  }

  private isStale({ message }: Shown): boolean {
    return this.host.status()?.meaning !== message.result.meaning;
  }

  private async draw(shown: Shown): Promise<void> {
    const { message, view } = shown;
    shown.dot = dotOf(message);
    if (isDrawn(view.handle)) {
      shown.dot = (await this.host.execute("export", { id: view.handle.id, to: "dot" })).text;
      const graph = readStateGraph(shown.dot);
      this.update(shown, { graph });
      if (graph.edges.length > readableEdges) return;
    }
    await this.drawWhole(shown);
  }

  private async drawWhole(shown: Shown): Promise<void> {
    const { dot } = shown;
    shown.dot = undefined;
    if (dot === undefined) return;
    const missing = (error: unknown) => ({ kind: "missing", reason: messageOf(error) }) as const;
    this.update(shown, { picture: await this.layout.draw(dot).catch(missing) });
  }

  private async act(shown: Shown, action: Action): Promise<void> {
    const { message, view } = shown;
    const { host } = this;
    switch (action.kind) {
      case "ready":
        return this.post({ replace: view });
      case "refresh":
        return host.runAgain(message);
      case "export": {
        const dot = dotOf(message);
        if (dot !== undefined) return host.save({ text: dot, extension: "dot" });
        return view.handle && exportHandle(host, view.handle);
      }
      case "saveRun":
        return view.handle && host.save(await host.execute("vcd", { id: view.handle.id, moves: shown.moves }));
      case "drawWhole":
        return this.drawWhole(shown);
      case "reveal":
        return shown.conflict.reveal(action.entry);
      case "takeWayOut": {
        const wayOut = view.waysOut.find(({ title }) => title === action.title);
        const overrides = host.status()?.parameters ?? {};
        if (wayOut?.kind === "parameter" && wayOut.name in overrides)
          return host.setOverride?.(wayOut.name, wayOut.value);
        return shown.conflict.takeWayOut(action.title);
      }
      case "saveScenario":
        return view.handle && addScenario(host, view.handle, shown.moves);
      case "move":
        if (action.move.length !== undefined) this.update(shown, { isRunning: true });
        return this.play(shown, (moves) => [...moves, action.move]);
      case "undo":
        return this.play(shown, (moves) => moves.slice(0, -1));
      case "reset":
        this.update(shown, { set: {}, why: null });
        return this.play(shown, () => []);
      case "set":
        view.set = action.values;
        return this.play(shown, (moves) => moves);
      case "why":
        this.update(shown, { why: action.output });
        return this.play(shown, (moves) => moves);
    }
  }

  /** Shows the position after the changed moves, with a preview of its step. */
  private play(shown: Shown, change: (moves: PlayMove[]) => PlayMove[]): void {
    const { view } = shown;
    const id = view.handle?.id;
    if (id === undefined) return;
    const go = async (): Promise<void> => {
      const moves = change(shown.moves);
      const asked = { id, moves, recent: recentSteps, set: view.set, why: view.why ?? undefined };
      const position = await this.host.execute("play", asked).finally(() => this.update(shown, { isRunning: false }));
      shown.moves = moves;
      this.update(shown, {
        position,
        rules: position.preview?.rules ?? view.rules,
        canUndo: moves.length > 0,
        error: null,
      });
    };
    shown.lastMove = shown.lastMove.then(() => this.attempt(shown, go));
  }

  private async attempt(shown: Shown, work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => this.update(shown, { error: messageOf(error) }));
  }

  /** Does nothing if another result has taken the place of `shown`. */
  private update(shown: Shown, merge: Partial<View>): void {
    if (shown !== this.shown) return;
    Object.assign(shown.view, merge);
    this.post({ merge });
  }
}
