// The webview's entry point: draws the view that the extension sends.

import { render } from "preact";
import type { Update, View } from "../src/panel/messages";
import { App } from "./app";
import { send } from "./send";
import "./styles/base.css";
import "./styles/dock.css";
import "./styles/graph.css";
import "./styles/pages.css";
import "./styles/rules.css";
import "./styles/signals.css";
import "./styles/waveform.css";

let view: View | undefined;

window.addEventListener("message", ({ data }: MessageEvent<Update>) => {
  view = "replace" in data ? data.replace : view && { ...view, ...data.merge };
  // The key makes a new result start with fresh controls.
  if (view) render(<App key={view.serial} view={view} />, document.body);
});

send({ kind: "ready" });
