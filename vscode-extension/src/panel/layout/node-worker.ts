// The thread that lays one graph out.

import { parentPort, workerData } from "node:worker_threads";
import { toSvg } from "./graphviz";

void toSvg(workerData).then((svg) => parentPort?.postMessage(svg));
