// The workers that do the server's jobs. Each stands for a child process, so ending a job terminates its worker.

import type { FromJob, Job, JobNews } from "./messages";
import type { Platform, Thread } from "./platform";

const mostIdleWorkers = 2;
/** A job's memory is freed only when its worker collects garbage, so after a large job the worker goes too. */
const mostBytesBeforeReuse = 256 << 20;

export class Jobs {
  private readonly running = new Map<Thread, number>();
  private idle: Thread[] = [];

  constructor(
    private readonly platform: Platform,
    private readonly onNews: (id: number, news: JobNews) => void,
  ) {
    this.keepSpare();
  }

  start(id: number, job: Job, module: WebAssembly.Module): void {
    const worker = this.idle.pop() ?? this.startWorker();
    this.running.set(worker, id);
    worker.post({ kind: "work", module, job }, [job.input.buffer as ArrayBuffer]);
    this.keepSpare();
  }

  end(id: number): void {
    for (const [worker, own] of this.running) if (own === id) this.discard(worker);
  }

  dispose(): void {
    for (const worker of [...this.running.keys(), ...this.idle]) this.discard(worker);
  }

  /** So that no job waits for a worker to start. */
  private keepSpare(): void {
    if (this.idle.length === 0) this.idle.push(this.startWorker());
  }

  private startWorker(): Thread {
    const worker = this.platform.startWorker<FromJob>(
      (message) => this.hear(worker, message),
      (reason) => {
        this.hear(worker, { kind: "over", news: { failed: reason }, usedBytes: Infinity });
        this.discard(worker);
      },
    );
    return worker;
  }

  private hear(worker: Thread, message: FromJob): void {
    const id = this.running.get(worker);
    if (id === undefined) return;
    if (message.kind === "line") {
      this.onNews(id, { line: message.line });
      return;
    }
    this.onNews(id, message.news);
    this.running.delete(worker);
    if (message.usedBytes <= mostBytesBeforeReuse && this.idle.length < mostIdleWorkers) this.idle.push(worker);
    else this.discard(worker);
  }

  private discard(worker: Thread): void {
    this.running.delete(worker);
    this.idle = this.idle.filter((other) => other !== worker);
    worker.terminate();
  }
}
