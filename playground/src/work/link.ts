// A link that holds a specification: `#name=lift.ctls&text=…`, with the text as UTF-8, in zlib's format, in base64url.
// A browser sends no fragment to a host, and zlib's checksum tells of any damage.

import { specificationName, type Work } from "./work";

const mostBytes = 1 << 20;
/** The fragment of any text within the limit is shorter. */
const mostCharacters = 1.5 * mostBytes;
/** A slice inflates about a thousand times at most, so the limit is met long before the memory is full. */
const sliceBytes = 1024;

const limit = `${mostBytes >> 20} MiB`;

class TooLarge extends Error {}

export async function fragmentOf({ name, text }: Work): Promise<string> {
  const plain = new Blob([text]);
  if (plain.size > mostBytes) throw new Error(`A link holds ${limit} of text at most. Save the file, and send that.`);
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const encoded = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${new URLSearchParams({ name, text: encoded })}`;
}

export async function workIn(fragment: string): Promise<Work> {
  try {
    if (fragment.length > mostCharacters) throw new TooLarge();
    const fields = new URLSearchParams(fragment.slice(1));
    const packed = atob((fields.get("text") ?? "").replaceAll("-", "+").replaceAll("_", "/"));
    return { name: specificationName(fields.get("name") ?? ""), text: await inflate(packed) };
  } catch (error) {
    throw new Error(
      error instanceof TooLarge
        ? `This link is too large to open: a link holds ${limit} of text at most. Ask for the file.`
        : "This link is damaged, so it cannot be opened. It may have been cut short on its way to you.",
    );
  }
}

/** `packed` has one character for each byte. */
function inflate(packed: string): Promise<string> {
  let taken = 0;
  const slices = new ReadableStream<BufferSource>({
    pull(controller) {
      if (taken >= packed.length) return controller.close();
      controller.enqueue(Uint8Array.from(packed.slice(taken, taken + sliceBytes), (byte) => byte.charCodeAt(0)));
      taken += sliceBytes;
    },
  });
  return readWithinLimit(slices.pipeThrough(new DecompressionStream("deflate")).getReader());
}

async function readWithinLimit(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<string> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > mostBytes) {
      await reader.cancel();
      throw new TooLarge();
    }
    text += decoder.decode(chunk.value, { stream: true });
  }
  return text + decoder.decode();
}
