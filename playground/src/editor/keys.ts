// What can be done in the editor. Its menu, its keys and the help all come from this list.

import { redo, toggleComment, undo } from "@codemirror/commands";
import { nextDiagnostic } from "@codemirror/lint";
import { openSearchPanel } from "@codemirror/search";
import type { Operation } from "../operations";
import { fixAtCursor, format, goToDefinition, rename } from "./actions";
import { describe } from "./description";

export const formatting: Operation = { label: "Format", key: "Shift-Alt-f", run: format };

export const editing: Operation[] = [
  { label: "Undo", key: "Mod-z", run: ({ editor }) => undo(editor.view) },
  { label: "Redo", key: "Mod-Shift-z", run: ({ editor }) => redo(editor.view) },
  { label: "Find and replace", key: "Mod-f", run: ({ editor }) => openSearchPanel(editor.view) },
  { label: "Comment out", key: "Mod-/", run: ({ editor }) => toggleComment(editor.view) },
  { label: "Describe, with sizes", key: "Mod-i", run: describe },
  { label: "Fix or refactor…", key: "Mod-.", run: fixAtCursor },
  { label: "Go to the next problem", key: "F8", run: ({ editor }) => nextDiagnostic(editor.view) },
  { label: "Go to the definition", key: "F12", run: goToDefinition },
  { label: "Rename…", key: "F2", run: rename },
];
