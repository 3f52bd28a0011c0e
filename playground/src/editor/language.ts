// What every view of a specification has: the colours that need no server, and its looks.

import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightSpecialChars, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { StyleModule } from "style-mod";

/** The first that matches counts. The server's semantic tokens then tell one name from another. */
const tokens: [RegExp, string | null][] = [
  [/^\/\/.*/, "comment"],
  [/^"(\\.|[^"\\])*"?/, "string"],
  [/^\d+(\.\d+)?(h|min|s|ms|us|ns)?/, "number"],
  [/^(true|false)(?![\w'@])/, "bool"],
  [/^([AEXFG]+|[UWR])(?![\w'@])/, "keyword"],
  [/^([A-Z]{4,}(?=\s*([{:]|$))|(SCENARIO|MODULE|IMPORT)(?![\w'@]))/, "heading"],
  [/^(set|for|within|expect|then|enum|otherwise)(?![\w'@])/, "meta"],
  [/^[\p{L}_@][\p{L}\d_'@]*/u, null],
  [/^[-+*%<>=!&|~¬∧∨→↔]+/, "operator"],
];

/** How many of each are open. */
interface Depth {
  comments: number;
  braces: number;
}

function token(stream: StringStream, depth: Depth): string | null {
  if (depth.comments > 0 || stream.match("/*", false)) {
    if (stream.match("/*")) depth.comments++;
    else if (stream.match("*/")) depth.comments--;
    else stream.match(/^.[^*/]*/s);
    return "comment";
  }
  for (const [pattern, style] of tokens) if (stream.match(pattern)) return style;
  const other = stream.next();
  if (other === "{") depth.braces++;
  if (other === "}" && depth.braces > 0) depth.braces--;
  return null;
}

const language = StreamLanguage.define({
  name: "ctlstar",
  startState: () => ({ comments: 0, braces: 0 }),
  token,
  indent: ({ braces }, line, { unit }) => unit * Math.max(braces - Number(line.startsWith("}")), 0),
  languageData: {
    commentTokens: { line: "//" },
    // Whoever types a section line by line also types its last brace.
    closeBrackets: { brackets: ["(", "["] },
    indentOnInput: /^\s*\}$/,
    wordChars: "'@",
  },
});

// CodeMirror would put its rules into a <style>, which the page's content security policy forbids.
const sheet = new CSSStyleSheet();
document.adoptedStyleSheets = [sheet];
const mounted = new Set<StyleModule>();
StyleModule.mount = (_, modules) => {
  const fresh = [modules].flat().filter((module) => !mounted.has(module));
  for (const module of fresh) mounted.add(module);
  if (fresh.length > 0) sheet.replaceSync(Array.from(mounted, (module) => module.getRules()).join("\n"));
};

export function specification(label: string): Extension {
  return [
    language,
    syntaxHighlighting(classHighlighter),
    lineNumbers(),
    highlightSpecialChars(),
    drawSelection(),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
  ];
}
