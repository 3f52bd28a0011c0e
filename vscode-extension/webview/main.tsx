// The entry point of a result's webview.

import { type Update, updated, type View } from "../src/panel/messages";
import { App } from "./app";
import { startWebview } from "./webview";

let view: View | undefined;

startWebview((update: Update) => {
  view = updated(view, update);
  // The key makes a new result start with fresh controls.
  return view && <App key={view.serial} view={view} />;
});
