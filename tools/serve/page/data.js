// The first screen: what the data holds, and queries to try on it.

import { button, counted, element, hint } from "./dom.js";
import { membersOf, pairsOf } from "./examples.js";

const ON_FIRST_SCREEN = 8;
const IN_SIDEBAR = 200;
const EXAMPLES_SHOWN = 4;

const entryButton = ({ name, triples }, queryFor, tryOut) =>
  button([element("span", {}, name), element("span", { class: "count" }, triples.toLocaleString("en"))], () => tryOut(queryFor(name)));

/** By the ids of their lists. */
export const sidebarEntries = ({ classes, predicates }, tryOut) => ({
  classes: classes.slice(0, IN_SIDEBAR).map((each) => entryButton(each, membersOf, tryOut)),
  predicates: predicates.slice(0, IN_SIDEBAR).map((each) => entryButton(each, pairsOf, tryOut)),
});

function ranking(title, entries, queryFor, tryOut) {
  const items = entries.slice(0, ON_FIRST_SCREEN).map((entry) => {
    const item = element("li", {}, entryButton(entry, queryFor, tryOut));
    item.style.setProperty("--share", `${(100 * entry.triples) / entries[0].triples}%`);
    return item;
  });
  return items.length > 0 ? [element("div", {}, element("h2", {}, title), element("ul", { class: "ranking" }, items))] : [];
}

export function dataView(overview, examples, tryOut) {
  const { triples, graphs, classCount, predicateCount } = overview;
  if (triples === 0) return [hint("The data has no triples. Start the server with -d FILE or --store DIR.")];
  const parts = [counted(predicateCount, "predicate")];
  if (classCount > 0) parts.push(counted(classCount, "class", "classes"));
  if (graphs > 0) parts.push(counted(graphs, "named graph"));
  const cards = examples.slice(0, EXAMPLES_SHOWN).map(({ title, text }) =>
    button([element("strong", {}, title), element("code", {}, text)], () => tryOut(text), { class: "card" }));
  return [
    element("p", {}, `The data has ${counted(triples, "triple")}, with ${new Intl.ListFormat("en-GB").format(parts)}.`),
    element("div", { class: "columns" },
      ranking("The largest classes", overview.classes, membersOf, tryOut),
      ranking("The commonest predicates", overview.predicates, pairsOf, tryOut)),
    ...(cards.length > 0 ? [element("h2", {}, "Try"), element("div", { class: "columns" }, cards)] : []),
  ];
}
