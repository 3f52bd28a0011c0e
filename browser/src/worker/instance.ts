// One instance of the module, on WASI.

import { ConsoleStdout, File, OpenFile, WASI, wasi } from "@bjorn3/browser_wasi_shim";
import type { JobNews } from "../messages";
import { Files } from "./files";

const pageBytes = 1 << 16;
/** Room for the module's data and its first stack. */
const firstPages = 128;
/** Only the end of its standard error is kept. */
const mostErrorLength = 4000;

/** TypeScript does not know the exceptions of WebAssembly yet. */
const { Tag } = WebAssembly as unknown as { Tag: new (type: { parameters: string[] }) => WebAssembly.ImportValue };

/** Rust's standard library names these, and the C library has none. Nothing that we run starts a thread. */
const noThreads = Object.fromEntries(
  ["attr_init", "attr_setstacksize", "attr_destroy", "create", "join", "detach"].map((name) => [
    `pthread_${name}`,
    () => wasi.ERRNO_NOTSUP,
  ]),
);

export type Ending = Exclude<JobNews, { line: string }>;

export class Instance {
  readonly files = new Files();
  readonly memory: WebAssembly.Memory;
  /** The milliseconds for which the last call asked to sleep, if it did. A sleep always returns at once. */
  pause: number | undefined;

  private readonly stdin = new OpenFile(new File([]));
  private readonly exports: WebAssembly.Exports;
  private errors = "";
  private status: number | undefined;

  constructor(module: WebAssembly.Module, args: string[], mostBytes: number, onLine: (line: string) => void) {
    const stderr = ConsoleStdout.lineBuffered((line) => {
      this.errors = `${this.errors}${line}\n`.slice(-mostErrorLength);
    });
    const descriptors = [this.stdin, ConsoleStdout.lineBuffered(onLine), stderr, this.files];
    const system = new WASI(["ctlstar", ...args], [], descriptors, { debug: false });
    this.memory = reserve(Math.max(firstPages, Math.floor(mostBytes / pageBytes)));
    system.inst = { exports: { memory: this.memory } };
    this.exports = new WebAssembly.Instance(module, {
      env: { ...noThreads, memory: this.memory, __cpp_exception: new Tag({ parameters: ["i32"] }) },
      wasi_snapshot_preview1: {
        ...system.wasiImport,
        poll_oneoff: (subscription: number, event: number, _count: number, eventCount: number) =>
          this.sleep(subscription, event, eventCount),
        proc_exit: (status: number) => this.exit(status),
      },
    }).exports;
  }

  /** Calls an export, with `input` on standard input. If the instance has ended with that, it says how. */
  call(name: "_start" | "turn" | "locate", input: Uint8Array): Ending | undefined {
    this.stdin.file.data = input;
    this.stdin.file_pos = 0n;
    this.pause = undefined;
    try {
      (this.exports[name] as () => void)();
      return undefined;
    } catch (error) {
      if (this.status !== undefined) return { exited: { status: this.status, errors: this.errors } };
      // Firefox has its own name for it.
      const isOverflow = error instanceof RangeError || (error as Error).name === "InternalError";
      return isOverflow ? { outOfStack: null } : { failed: `${this.errors}${error}` };
    }
  }

  private sleep(subscription: number, event: number, eventCount: number): number {
    const view = new DataView(this.memory.buffer);
    const { userdata, eventtype, timeout } = wasi.Subscription.read_bytes(view, subscription);
    this.pause = Number(timeout) / 1e6;
    new wasi.Event(userdata, wasi.ERRNO_SUCCESS, eventtype).write_bytes(view, event);
    view.setUint32(eventCount, 1, true);
    return wasi.ERRNO_SUCCESS;
  }

  /** Destructors run as the exception passes, and may trap or exit again. The first status counts. */
  private exit(status: number): never {
    this.status ??= status;
    throw new Error("exit");
  }
}

/** A phone may refuse to reserve as much as the limit allows. */
function reserve(maximum: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: firstPages, maximum });
  } catch (error) {
    if (maximum < 2 * firstPages) throw error;
    return reserve(Math.floor(maximum / 2));
  }
}
