// Light or dark: the system's choice, unless the user has made the other.

import { read, write } from "./storage";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;

function systemTheme(): string {
  return prefersDark.matches ? "dark" : "light";
}

export function followTheme(): void {
  const apply = (): void => root.setAttribute("data-theme", String(read("localStorage", "theme") ?? systemTheme()));
  apply();
  prefersDark.addEventListener("change", apply);
}

export function switchTheme(): void {
  const theme = root.dataset.theme === "dark" ? "light" : "dark";
  root.dataset.theme = theme;
  write("localStorage", "theme", theme === systemTheme() ? undefined : theme);
}
