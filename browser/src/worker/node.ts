// A worker's entry point in Node.

import { parentPort } from "node:worker_threads";
import { listener } from "./roles";

parentPort?.on(
  "message",
  listener((message, transfer) => parentPort?.postMessage(message, transfer)),
);
