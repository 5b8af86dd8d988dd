// All that goes into a request: the query, its language, the rules beside it and the entailment.

import { byId } from "./dom.js";
import { Editor, defineModes } from "./editor.js";

const RULES_TO_START_FROM = [
  "# The query also sees what these rules infer.",
  "# RULE { ?x :reaches ?y } WHERE { ?x :linksTo ?y }",
  "",
].join("\n");

export class QueryForm {
  #query;
  #rules;

  constructor(overview) {
    defineModes(overview.languages);
    this.#query = new Editor("editor", "diagnostics", "Query", overview, () => byId("language").value);
    this.#rules = new Editor("rules-editor", "rules-diagnostics", "Rules", overview, () => "srl");
    this.#rules.text = RULES_TO_START_FROM;
    byId("language").addEventListener("change", () => this.#query.checkSoon());
    byId("use-rules").addEventListener("click", () => this.#showRules(byId("rules").hidden));
  }

  /** Rules count only while they are shown. */
  get query() {
    const usesRules = !byId("rules").hidden;
    return {
      text: this.#query.text,
      language: byId("language").value,
      rules: usesRules ? this.#rules.text : "",
      entail: usesRules ? byId("entailment").value : "",
    };
  }

  /** Without `rules`, those that are there stay. */
  set query({ text, language = "", rules, entail = "" }) {
    byId("language").value = language;
    if (rules !== undefined) {
      byId("entailment").value = entail;
      this.#showRules(Boolean(rules || entail));
      if (rules) this.#rules.text = rules;
    }
    this.#query.text = text;
  }

  /** The query for the triples that the rules infer. */
  get inference() {
    return { text: this.#rules.text, language: "srl", rules: "", entail: byId("entailment").value, isRules: true };
  }

  onChange(listener) {
    for (const editor of [this.#query, this.#rules]) editor.view.on("change", listener);
    for (const id of ["language", "entailment"]) byId(id).addEventListener("change", listener);
    byId("use-rules").addEventListener("click", listener);
  }

  /** When the user has stopped typing the query for a moment. */
  onPause(listener) {
    this.#query.onPause = listener;
  }

  focus() {
    this.#query.view.focus();
  }

  #showRules(isShown) {
    byId("rules").hidden = !isShown;
    byId("use-rules").setAttribute("aria-pressed", isShown);
    for (const editor of [this.#query, this.#rules]) editor.view.refresh();
  }
}
