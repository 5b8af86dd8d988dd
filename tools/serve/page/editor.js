// CodeMirror, with the colours of our languages and the server's diagnostics in place.

import { completeIn } from "./completion.js";
import { byId, element } from "./dom.js";
import { check } from "./endpoint.js";

const PAUSE_BEFORE_CHECK = 300;

/** The kinds of token, by the order in which they are tried. */
export const TOKENS = [
  ["string", /^("""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/],
  ["iri", /^<[^\s<>"|^`]*>/],
  ["comment", /^#.*/],
  ["variable", /^[?$][\p{L}\d_]+/u],
  ["iri", /^(\p{L}[\p{L}\d_-]*)?:([\p{L}\d_]([\p{L}\d_.-]*[\p{L}\d_-])?)?/u],
  ["number", /^\d+(\.\d+)?([eE][+-]?\d+)?/],
  ["word", /^[\p{L}_][\p{L}\d_]*/u],
];

function modeFor({ keywords, functions, hasDashComments }) {
  const kinds = new Map([
    ...functions.map((word) => [word.toUpperCase(), "function"]),
    ...keywords.map((word) => [word.toUpperCase(), "keyword"]),
  ]);
  return {
    startState: () => ({ openQuotes: null }),
    token(stream, state) {
      state.openQuotes ??= stream.match(/^("""|''')/)?.[0] ?? null;
      if (state.openQuotes) {
        if (stream.skipTo(state.openQuotes) && stream.match(state.openQuotes)) state.openQuotes = null;
        else stream.skipToEnd();
        return "string";
      }
      if (hasDashComments && stream.match(/^--.*/)) return "comment";
      const kind = TOKENS.find(([, pattern]) => stream.match(pattern))?.[0];
      if (!kind) stream.next();
      return kind === "word" ? kinds.get(stream.current().toUpperCase()) : kind;
    },
  };
}

export function defineModes(languages) {
  for (const [name, words] of Object.entries(languages)) CodeMirror.defineMode(name, () => modeFor(words));
}

export class Editor {
  onPause = () => {};
  #diagnostics;
  #language;
  #marks = [];
  #timer;

  /** The first two are ids. `language` gives the name of one, or none if it is to be detected. */
  constructor(place, diagnostics, label, overview, language) {
    this.#diagnostics = byId(diagnostics);
    this.#language = language;
    this.view = CodeMirror(byId(place), {
      mode: language() || "sparql",
      theme: "trivium",
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      screenReaderLabel: label,
      // The keyboard must be able to leave.
      extraKeys: { Tab: false, "Shift-Tab": false },
    });
    this.view.on("change", () => this.checkSoon());
    completeIn(this.view, overview);
  }

  get text() {
    return this.view.getValue();
  }

  set text(text) {
    this.view.setValue(text);
  }

  checkSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), PAUSE_BEFORE_CHECK);
  }

  async #check() {
    const query = { text: this.text, language: this.#language() };
    this.onPause();
    // If the server is busy or gone, running the query will say so.
    const answer = query.text.trim() ? await check(query).catch(() => null) : null;
    if (query.text !== this.text) return;
    if (answer) this.view.setOption("mode", answer.language);
    for (const mark of this.#marks.splice(0)) mark.clear();
    this.#diagnostics.replaceChildren(...(answer?.diagnostics ?? []).map((each) => this.#show(each)));
  }

  #show({ severity, message, help, line, before, marked }) {
    if (line) {
      // At the end of a line there is nothing to mark but what stands before it.
      const start = marked ? before.length : Math.max(0, before.trimEnd().length - 1);
      this.#marks.push(this.view.markText(
        { line: line - 1, ch: start },
        { line: line - 1, ch: start + Math.max(1, marked.length) },
        { className: `marked-${severity}`, attributes: { title: message } }));
    }
    return element("li", { class: severity }, line ? `Line ${line}: ` : "", message,
      element("span", { class: "hint" }, help ? ` (${help})` : ""));
  }
}
