// Finds the schema and its views in the text of a cube.

import { TOKENS } from "./editor.js";

function* tokensOf(text) {
  for (let at = 0; at < text.length; ) {
    const rest = text.slice(at);
    const [kind, pattern] = TOKENS.find(([, each]) => each.test(rest)) ?? ["sign", /^[^]/];
    const word = rest.match(pattern)[0];
    yield { word: kind === "word" || kind === "sign" ? word.toUpperCase() : "", start: at, end: at + word.length };
    at += word.length;
  }
}

/** The text up to the end of `SCHEMA { … }`, and that of each view in order. Null if there is none. */
export function schemaIn(text) {
  const views = { node: [], edge: [] };
  let depth = 0;
  let hasBegun = false;
  let view;
  for (const { word, start, end } of tokensOf(text)) {
    // `SCHEMA <file>` has no views of its own.
    if (depth === 0 && text.slice(start, end).trim() && text[start] !== "#" && word !== "{") hasBegun = word === "SCHEMA";
    if (hasBegun && depth === 1 && (word === "NODE" || word === "EDGE")) view = { kind: word.toLowerCase(), start };
    if (word === "{") depth += 1;
    if (word !== "}") continue;
    depth -= 1;
    if (depth === 1 && view) views[view.kind].push(text.slice(view.start, end));
    if (depth === 0) return hasBegun ? { text: text.slice(0, end), views } : null;
  }
  return null;
}
