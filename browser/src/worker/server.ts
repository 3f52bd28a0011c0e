// The worker that holds the server, and gives it a turn whenever it has a message or a timer is due.

import type { FromServer, ModuleInput, ModuleOutput, Post, ToServer } from "../messages";
import { type Ending, Instance } from "./instance";

const mostBytes = 2 ** 31;

export class Server {
  private readonly instance: Instance;
  private waiting: ModuleInput[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;
  private located: string | null = null;
  private hasEnded = false;

  constructor(
    module: WebAssembly.Module,
    private readonly post: Post<FromServer>,
  ) {
    this.instance = new Instance(module, [], mostBytes, (line) => this.hear(JSON.parse(line)));
    this.call("_start", "");
  }

  receive(message: ToServer): void {
    if (message.kind === "input") {
      // The edits that came during a long turn get the next one together, so only the last is analysed.
      if (this.waiting.push(message.input) === 1) this.turnAfter(0);
      return;
    }
    const [path, { files }] = [this.locate(message.uri), this.instance];
    if (message.kind === "read") this.post({ kind: "contents", bytes: path ? files.read(path) : undefined });
    else if (path && message.kind === "write") files.write(path, message.bytes);
    else if (path) files.remove(path);
  }

  private turnAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    if (!this.hasEnded) this.timer = setTimeout(() => this.turn(), milliseconds);
  }

  private turn(): void {
    const lines = this.waiting.map((input) => `${JSON.stringify(input)}\n`);
    this.waiting = [];
    this.call("turn", lines.join(""));
    this.turnAfter(this.instance.pause ?? 0);
  }

  private locate(uri: string): string | null {
    this.call("locate", uri);
    return this.located;
  }

  private call(name: "_start" | "turn" | "locate", input: string): void {
    const ending = this.hasEnded ? undefined : this.instance.call(name, new TextEncoder().encode(input));
    if (!ending) return;
    this.hasEnded = true;
    const hasShutDown = "exited" in ending && ending.exited.status === 0;
    this.post(hasShutDown ? { kind: "exited" } : { kind: "crashed", reason: reasonOf(ending) });
  }

  private hear(output: ModuleOutput): void {
    if ("client" in output) this.post({ kind: "client", message: output.client });
    else if ("end" in output) this.post({ kind: "end", id: output.end });
    else if ("path" in output) this.located = output.path;
    else {
      const { id, ...job } = output.start;
      const input = this.instance.files.read(job.input) ?? new Uint8Array();
      this.instance.files.remove(job.input);
      this.post({ kind: "start", id, job: { ...job, input } }, [input.buffer as ArrayBuffer]);
    }
  }
}

function reasonOf(ending: Ending): string {
  if ("outOfStack" in ending) return "a formula is nested too deeply for the browser's stack";
  if ("failed" in ending) return ending.failed;
  return `the server ended with status ${ending.exited.status}\n${ending.exited.errors}`.trimEnd();
}
