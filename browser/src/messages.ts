// What passes between the module, the workers, and the thread that has started them.

/** What became of a job. `JobNews` in server/isolation reads it. */
export type JobNews =
  | { line: string }
  | { exited: { status: number; errors: string } }
  | { outOfStack: null }
  | { failed: string };

export interface Job {
  arguments: string[];
  input: Uint8Array;
  /** In bytes. */
  memory: number;
}

/** A line of the server's standard input. A client's message is JSON text, so that a bad one is for tower-lsp to refuse. */
export type ModuleInput = { client: string } | { job: { id: number; news: JobNews } };

/** A line of the server's standard output. The `input` of a job is the path of a file. */
export type ModuleOutput =
  | { client: unknown }
  | { start: Omit<Job, "input"> & { id: number; input: string } }
  | { end: number }
  | { path: string | null };

export type ToServer =
  | { kind: "input"; input: ModuleInput }
  | { kind: "write"; uri: string; bytes: Uint8Array }
  | { kind: "remove"; uri: string }
  | { kind: "read"; uri: string };

export type FromServer =
  | { kind: "client"; message: unknown }
  | { kind: "start"; id: number; job: Job }
  | { kind: "end"; id: number }
  | { kind: "contents"; bytes: Uint8Array | undefined }
  | { kind: "exited" }
  | { kind: "crashed"; reason: string };

/** A worker becomes the server with `serve`. Otherwise it fetches the module, or does one job after the other. */
export type ToWorker =
  | { kind: "download"; url: string }
  | { kind: "serve"; module: WebAssembly.Module }
  | { kind: "work"; module: WebAssembly.Module; job: Job }
  | ToServer;

export type Downloaded = { module: WebAssembly.Module } | { failure: string };

export type FromJob = { kind: "line"; line: string } | { kind: "over"; news: JobNews; usedBytes: number };

export type Post<Message> = (message: Message, transfer?: ArrayBuffer[]) => void;
