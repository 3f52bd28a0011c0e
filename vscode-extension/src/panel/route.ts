// Which view shows a result of the server.

import type { LogAnswer, Result, TranslationAnswer } from "../protocol";
import type { PanelResult } from "./presenter";

export type Decision = Exclude<Result, { command: "ctlstar.translate" | "ctlstar.draw" | "ctlstar.verify" }>;

export type Route =
  | { to: "ltl"; answer: TranslationAnswer }
  | { to: "log"; answer: LogAnswer }
  | { to: "panel"; result: PanelResult }
  | { to: "message"; result: Decision }
  /** There is no machine to draw, so the editor runs `ctlstar.explain` and shows the reason in its place. */
  | { to: "explain" };

export function route(result: Result): Route {
  switch (result.command) {
    case "ctlstar.translate":
      return { to: "ltl", answer: result.result };
    case "ctlstar.verify":
      return { to: "log", answer: result.result };
    case "ctlstar.draw":
      return { to: "panel", result };
    case "ctlstar.sat":
      return { to: result.result.verdict === "UNKNOWN" ? "message" : "panel", result };
    case "ctlstar.check":
      return { to: "message", result };
    case "ctlstar.synthesize":
      if (result.result.verdict === "UNREALIZABLE" && !result.stale) return { to: "explain" };
      return { to: result.result.handle ? "panel" : "message", result };
    case "ctlstar.explain":
      return { to: result.result.handle || result.result.verdict !== "UNKNOWN" ? "panel" : "message", result };
  }
}
