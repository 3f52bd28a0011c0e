// Fetches the module for a page. It comes as xz, which is a third smaller than gzip, and needs nothing of the host.

import { XzReadableStream } from "xz-decompress";
import type { Downloaded } from "../messages";

export async function download(url: string): Promise<Downloaded> {
  try {
    const { ok, status, body } = await fetch(url);
    if (!ok || !body) return { failure: `${url} cannot be loaded (status ${status})` };
    const unpacked = new Response(new XzReadableStream(body), { headers: { "Content-Type": "application/wasm" } });
    return { module: await WebAssembly.compileStreaming(unpacked) };
  } catch (error) {
    return { failure: `${url} cannot be loaded (${error})` };
  }
}
