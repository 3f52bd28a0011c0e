// The entry point of a log's webview.

import type { LogView } from "../src/panel/messages";
import { Log } from "./log";
import { startWebview } from "./webview";

startWebview((view: LogView) => <Log {...view} />);
