// Runs before anything is drawn: sets the theme, and loads the page unless the browser lacks what that needs.

import { followTheme } from "./theme";

/** The browser's features, by the names that a message gives them. */
const needs: Record<string, () => boolean> = {
  WebAssembly: () => typeof WebAssembly === "object",
  "exceptions in WebAssembly": () => typeof WebAssembly !== "object" || "Tag" in WebAssembly,
  workers: () => typeof Worker === "function",
  "compression streams": () => typeof DecompressionStream === "function",
  "nested style rules": () => typeof CSS === "object" && CSS.supports("selector(&)"),
  "the selector :has": () => typeof CSS === "object" && CSS.supports("selector(:has(a))"),
};

function refuse(reason: string): void {
  const message = document.createElement("p");
  message.setAttribute("role", "alert");
  message.textContent = reason;
  document.getElementById("splash")?.appendChild(message);
}

function load(): void {
  const missing = Object.keys(needs).filter((name) => !needs[name]?.());
  if (missing.length > 0) {
    refuse(`This browser lacks ${missing.join(", ")}. Open the page in a current Chrome, Edge, Firefox or Safari.`);
  } else if (location.protocol === "file:") {
    refuse(
      "A browser starts no workers for a page on the disk. Serve this folder, as `scripts/playground serve` does.",
    );
  } else {
    const script = document.createElement("script");
    script.src = "page.js";
    script.onerror = () => refuse("The page could not be loaded. Check your connection, and reload it.");
    document.head.appendChild(script);
  }
}

document.addEventListener("DOMContentLoaded", load);
followTheme();
