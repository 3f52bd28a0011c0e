// Files of the user's own machine, in and out.

/** The server's limit for a specification. */
const mostBytes = 16 << 20;

/** Reads UTF-8, or the encoding that a byte-order mark names. */
export async function textOf(file: File): Promise<string> {
  if (file.size > mostBytes) throw new Error(`${file.name} is larger than the limit of ${mostBytes >> 20} MiB.`);
  const text = await new Promise<string>((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsText(file);
  });
  if (text.includes("\0")) throw new Error(`${file.name} is not a text file. If it is meant as one, save it as UTF-8.`);
  return text.replace(/\r\n?/g, "\n");
}

export function download(name: string, text: string): void {
  // With a type of text, some browsers add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // A browser may ask the user before it reads the file.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}
