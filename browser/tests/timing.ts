// What the benchmark times, on either server.

import { startServer } from "../src/server";
import { Client } from "./client";

export interface Row {
  name: string;
  text: string;
  parameters: object;
}

export interface Timing {
  verdict: string;
  milliseconds: number;
}

/** One command on a document that is open and analysed. */
export async function time(client: Client, { name, text, parameters }: Row, command: string): Promise<Timing> {
  const uri = `file:///benchmark/${name}`;
  client.configure({ liveCheck: false, timeout: 120, parameters });
  client.open(uri, text);
  await client.request("textDocument/codeLens", { textDocument: { uri } });
  await new Promise((resolve) => setTimeout(resolve, 100));
  const started = performance.now();
  const { verdict } = await client.execute(command, { uri });
  const milliseconds = performance.now() - started;
  client.close(uri);
  return { verdict, milliseconds };
}

let inPage: Promise<Client> | undefined;

export async function timeInPage(row: Row, command: string): Promise<Timing> {
  inPage ??= new Client(startServer({ assets: "." })).initialize();
  return time(await inPage, row, command);
}
