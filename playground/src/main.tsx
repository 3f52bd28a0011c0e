// The page's entry point.

import { render } from "preact";
import { Playground } from "./playground";
import { Page } from "./views/page";
import "./styles/theme.css";
import "./styles/page.css";
import "./styles/editor.css";
import "./styles/results.css";
import "./styles/dialogs.css";
import "./styles/phone.css";

const page = new Playground();
page.attempt(() => page.desk.start());
document.getElementById("splash")?.remove();
render(<Page page={page} />, document.body);
