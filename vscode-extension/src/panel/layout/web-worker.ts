// The worker that lays one graph out.

import { toSvg } from "./graphviz";

// A rejected promise would not reach the worker's owner.
self.onmessage = ({ data }: MessageEvent<string>) => toSvg(data).then((svg) => postMessage(svg), reportError);
