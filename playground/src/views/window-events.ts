// What the whole window listens for: the page's keys, and files that are dropped.

import { useLayoutEffect, useState } from "preact/hooks";
import { isMac, shortcuts } from "../operations";
import type { Playground } from "../playground";

function keyOf({ ctrlKey, metaKey, altKey, shiftKey, key }: KeyboardEvent): string {
  return [(isMac ? metaKey : ctrlKey) && "Mod", shiftKey && "Shift", altKey && "Alt", key].filter(Boolean).join("-");
}

export function useShortcuts(page: Playground): void {
  useLayoutEffect(() => {
    const { store } = page;
    // These come before the editor's keys.
    const run = (event: KeyboardEvent): void => {
      const operation = shortcuts.find(({ key }) => key === keyOf(event));
      if (!operation || store.state.dialog) return;
      event.preventDefault();
      event.stopPropagation();
      store.set({ notice: undefined });
      page.attempt(() => operation.run(page));
    };
    // Escape first closes whatever is open.
    const cancel = ({ key, defaultPrevented }: KeyboardEvent): void => {
      if (key !== "Escape" || defaultPrevented || store.state.dialog) return;
      store.set({ notice: undefined });
      page.commands.stop();
    };
    window.addEventListener("keydown", run, { capture: true });
    window.addEventListener("keydown", cancel);
  }, []);
}

/** Says whether files are being dragged over the page. */
export function useDroppedFiles(page: Playground): boolean {
  const [isOver, setOver] = useState(false);
  useLayoutEffect(() => {
    // The editor would paste a file's text into its own.
    const listen = (type: "dragover" | "dragleave" | "drop", listener: (event: DragEvent) => void): void => {
      const onFiles = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        listener(event);
      };
      window.addEventListener(type, onFiles, { capture: true });
    };
    listen("dragover", () => setOver(true));
    listen("dragleave", ({ relatedTarget }) => setOver(relatedTarget !== null));
    listen("drop", ({ dataTransfer }) => {
      setOver(false);
      page.attempt(() => page.desk.openFiles([...(dataTransfer?.files ?? [])]));
    });
  }, []);
  return isOver;
}
