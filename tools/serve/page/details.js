// The panel beside a result: the triples of a node, or the proof of a triple.

import { button, byId, element, fill, hint, toolbar, warning } from "./dom.js";
import { why } from "./endpoint.js";
import { MOST_TRIPLES, inferredAmong, namesOf, triplesWith, underRulesOf } from "./facts.js";
import { proofButton, scrollingTable } from "./table.js";
import { identity, isOnWeb, label, shown, webLink } from "./terms.js";

const LEVELS_OPEN = 6;

/** What has been shown since the panel opened, for going back. */
let trail = [];

export function closeDetails() {
  trail = [];
  byId("details").hidden = true;
}

export function showDetails(view) {
  trail.push(view);
  const back = () => showDetails(trail.splice(-2)[0]);
  const content = element("div", {}, hint("Asking…"));
  const panel = byId("details");
  panel.replaceChildren(toolbar(trail.length > 1 ? [button("Back", back)] : [], button("Close", closeDetails)), content);
  panel.hidden = false;
  panel.focus();
  fill(content, view);
}

export async function nodeView(term, query, { infers, openNode, openProof }) {
  const places = [["s", "As subject", [1, 2]], ["o", "As object", [0, 1]], ["p", "As predicate", [0, 2]]];
  const [names, ...found] = await Promise.all([namesOf([term]), ...places.map(([variable]) => triplesWith(query, variable, term))]);
  const inferred = infers ? await inferredAmong(query, found.flat()) : new Set();
  const parts = places.flatMap(([, title, positions], at) => {
    const rows = found[at].slice(0, MOST_TRIPLES).map((triple) => [
      ...positions.map((position) => shown(triple[position], openNode)),
      ...(inferred.size > 0 ? [proofButton(triple, inferred, openProof)] : []),
    ]);
    const cut = found[at].length > MOST_TRIPLES ? [warning(`Only ${MOST_TRIPLES} of these triples are shown.`)] : [];
    return rows.length > 0 ? [element("h3", {}, title), ...cut, scrollingTable(title, [], rows)] : [];
  });
  return [
    element("h2", {}, names.get(identity(term)) ?? label(term)),
    element("p", { class: "hint" }, isOnWeb(term) ? webLink(term, term.value) : term.type === "uri" ? term.value : label(term)),
    ...(parts.length > 0 ? parts : [hint("The default graph has no triple with it.")]),
  ];
}

function reasonOf({ kind, rule }) {
  if (!rule) return kind;
  const place = rule.file === "<rules>" ? `the rule in line ${rule.line}` : `${rule.file}:${rule.line}`;
  return `by ${rule.name ? `${rule.name}, ` : ""}${place}`;
}

/** Premises are drawn when they are opened, as a step that many others rest on stands below each. */
function stepView(steps, id, depth) {
  const step = steps[id];
  const line = [element("code", {}, step.text), " ", element("span", { class: "count" }, reasonOf(step))];
  if (step.premises.length === 0) return element("li", {}, line);
  const list = element("ul");
  const folded = element("details", depth < LEVELS_OPEN ? { open: "" } : {}, element("summary", {}, line), list);
  const draw = () => folded.open && list.childElementCount === 0 &&
    list.append(...step.premises.map((each) => stepView(steps, each, depth + 1)));
  folded.addEventListener("toggle", draw);
  draw();
  return element("li", {}, folded);
}

export async function proofView(triple, query) {
  const { fact, holds, steps } = await why(underRulesOf(query, identity(...triple)));
  const tree = holds ? element("ul", { class: "proof" }, stepView(steps, 0, 0)) : hint(`${fact} does not hold.`);
  return [element("h2", {}, "Why it holds"), tree];
}
