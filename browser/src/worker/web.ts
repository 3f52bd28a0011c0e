// A worker's entry point in a browser.

import { listener } from "./roles";

const listen = listener((message, transfer = []) => self.postMessage(message, { transfer }));
self.onmessage = (event) => listen(event.data);
