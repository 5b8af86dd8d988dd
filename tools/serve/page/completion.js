// Completes prefixes, classes and predicates: at Ctrl+Space, and unasked in a name with a prefix.

import { prefixesIn, shortened } from "./terms.js";

const MOST_OFFERS = 50;
const NAME_SO_FAR = /[?$]?[\p{L}\d_-]*(:[\p{L}\d_.-]*)?$/u;

function offersFor(word, before, prefixes, { classes, predicates }) {
  if (/\bPREFIX\s+$/i.test(before)) {
    return Object.entries(prefixes).map(([name, iri]) => ({ text: `${name}: <${iri}>` }));
  }
  const named = (entries, kind) =>
    entries.filter(({ iri }) => iri).map(({ iri }) => ({ text: shortened(iri, prefixes), kind }));
  const lists = [named(predicates, "predicate"), named(classes, "class")];
  if (/(\ba|\brdf:type)\s+$/.test(before)) lists.reverse();
  const stems = word.includes(":") ? [] : Object.keys(prefixes).map((name) => ({ text: `${name}:`, kind: "prefix" }));
  return [...lists.flat(), ...stems];
}

function completions(view, overview) {
  const cursor = view.getCursor();
  const line = view.getLine(cursor.line).slice(0, cursor.ch);
  const word = line.match(NAME_SO_FAR)[0];
  if (/^[?$]/.test(word) || ["string", "comment"].includes(view.getTokenTypeAt(cursor))) return null;
  const start = cursor.ch - word.length;
  const fits = ({ text }) => [text, text.match(/[^:#/]*$/)[0]].some((each) => each.toLowerCase().startsWith(word.toLowerCase()));
  const offers = offersFor(word, line.slice(0, start), prefixesIn(overview.prefixes, view.getValue()), overview).filter(fits);
  // After a whole name, Enter must start a line.
  if (offers.some(({ text, kind }) => text === word && kind !== "prefix")) return null;
  return {
    list: offers.slice(0, MOST_OFFERS).map(({ text, kind }) => ({ text, className: kind && `offers-${kind}` })),
    from: CodeMirror.Pos(cursor.line, start),
    to: cursor,
  };
}

export function completeIn(view, overview) {
  const show = () => view.showHint({ hint: () => completions(view, overview), completeSingle: false, closeCharacters: /[\s()[\]{};>,/]/ });
  view.addKeyMap({ "Ctrl-Space": show });
  view.on("inputRead", (_, { text }) => {
    const { line, ch } = view.getCursor();
    const isInName = /(^|[^<\p{L}\d_:-])(\p{L}[\p{L}\d_-]*:|[\p{L}\d_-]*:[\p{L}\d_-]+)$/u.test(view.getLine(line).slice(0, ch));
    if (text.join("\n").length === 1 && isInName && !view.state.completionActive) show();
  });
}
