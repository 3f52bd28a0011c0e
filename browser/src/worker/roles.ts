// A worker is the server or does jobs, as its messages say.

import type { Downloaded, FromJob, FromServer, Job, Post, ToWorker } from "../messages";
import { download } from "./download";
import { Instance } from "./instance";
import { Server } from "./server";

/** The listener for the worker's messages. */
export function listener(post: Post<FromServer | FromJob | Downloaded>): (message: ToWorker) => void {
  let server: Server | undefined;
  return (message) => {
    if (message.kind === "serve") server = new Server(message.module, post);
    else if (message.kind === "work") work(message.module, message.job, post);
    else if (message.kind === "download") void download(message.url).then((outcome) => post(outcome));
    else server?.receive(message);
  };
}

/** Each job has a fresh instance, so nothing that one leaves behind can reach the next. */
function work(module: WebAssembly.Module, job: Job, post: Post<FromJob>): void {
  const instance = new Instance(module, job.arguments, job.memory, (line) => post({ kind: "line", line }));
  const news = instance.call("_start", job.input) ?? { failed: "it was given no job" };
  post({ kind: "over", news, usedBytes: instance.memory.buffer.byteLength });
}
