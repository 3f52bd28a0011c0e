// An instance's files, in memory.

import { Directory, File, type Inode, PreopenDirectory, wasi } from "@bjorn3/browser_wasi_shim";

/** The server notices a change by a file's time, which the shim leaves at 0. */
class DatedFile extends File {
  private static lastSecond = 0n;
  private readonly second = ++DatedFile.lastSecond;

  override stat(): wasi.Filestat {
    return Object.assign(super.stat(), { mtim: this.second * 1_000_000_000n });
  }
}

export class Files extends PreopenDirectory {
  constructor() {
    super("/", new Map());
  }

  write(path: string, bytes: Uint8Array): void {
    const names = path.split("/").filter(Boolean);
    const name = names.pop();
    let folder = this.dir;
    for (const each of names) {
      const entry = folder.contents.get(each);
      const inner = entry instanceof Directory ? entry : new Directory([]);
      folder.contents.set(each, inner);
      folder = inner;
    }
    if (name) folder.contents.set(name, new DatedFile(bytes));
  }

  read(path: string): Uint8Array | undefined {
    const entry = this.find(path);
    return entry instanceof File ? entry.data : undefined;
  }

  remove(path: string): void {
    this.path_unlink(relative(path));
  }

  /** There are no links. The C library makes a path canonical by asking this of each part. */
  override path_readlink(path: string): { ret: number; data: null } {
    return { ret: this.find(path) ? wasi.ERRNO_INVAL : wasi.ERRNO_NOENT, data: null };
  }

  private find(path: string): Inode | null {
    return this.path_lookup(relative(path), 0).inode_obj;
  }
}

function relative(path: string): string {
  return path.replace(/^\/+/, "");
}
