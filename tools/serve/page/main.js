// Connects the parts of the page.

import { showCube } from "./cubes.js";
import { dataView, sidebarEntries } from "./data.js";
import { closeDetails, nodeView, proofView, showDetails } from "./details.js";
import { button, byId, counted, element, failure, fill, hint, say, setUpTabs } from "./dom.js";
import * as endpoint from "./endpoint.js";
import { examplesFor } from "./examples.js";
import { History, draft, linkTo, queryOfLink, saveDraft } from "./memory.js";
import { pictureView } from "./picture.js";
import { planView } from "./plan.js";
import { QueryForm } from "./query_form.js";
import { Run, stopAll } from "./run.js";
import { resultView } from "./table.js";
import { usePrefixes } from "./terms.js";

const overview = await endpoint.overview().catch((error) => {
  byId("data").replaceChildren(failure(error));
  throw error;
});
const form = new QueryForm(overview);
const runs = new History((entries) => offer("history", entries.map(historyButton)));
/** The tabs Table, Picture and Plan all show this one. */
let current;
let shownPanel;
/** What the page itself last put into the form, which need not be rescued. */
let offered;

/** What a click on a node or on an inferred triple of this query's result does. */
function actionsFor(query) {
  const actions = {
    infers: overview.infers || Boolean(query.rules || query.entail || query.isRules),
    openNode: (term) => showDetails(() => nodeView(term, query, actions)),
    openProof: (triple) => showDetails(() => proofView(triple, query)),
  };
  return actions;
}

const VIEWS = {
  table: async (run) => resultView(await run.result(), run.query, actionsFor(run.query)),
  picture: async (run) => pictureView(await run.result(), run.query, actionsFor(run.query)),
  plan: async (run) => planView(await run.plan()),
};

function showCurrent() {
  const panel = byId(shownPanel);
  if (!current) return panel.replaceChildren(hint("Write a query or pick an example, and press Ctrl+Enter."));
  usePrefixes(overview.prefixes, `${current.query.rules}\n${current.query.text}`);
  if (panel.run === current) return;
  panel.run = current;
  panel.replaceChildren(hint("Running…"));
  fill(panel, () => VIEWS[panel.id](panel.run));
}

function begin(query) {
  current?.stop();
  current = new Run(query);
  closeDetails();
}

function run(query = form.query) {
  begin(query);
  runs.add(form.query);
  showPanel(shownPanel in VIEWS ? shownPanel : "table", { keepsRun: true });
}

function showSchema() {
  showCube(byId("cube"), form.query.text, overview, (text) => {
    replaceQuery({ text });
    run();
  });
}

const showPanel = setUpTabs((id, { keepsRun = false } = {}) => {
  shownPanel = id;
  if (id !== "table" && id !== "picture") closeDetails();
  if (id === "cube") showSchema();
  if (id === "plan" && !keepsRun && !current?.isOf(form.query)) return run();
  if (id in VIEWS) showCurrent();
});

/** A text that was typed and never run goes into the history first. */
function replaceQuery(query) {
  if (form.query.text !== offered) runs.add(form.query, { wasRun: false });
  form.query = query;
  offered = query.text;
}

function tryOut(text) {
  replaceQuery({ text });
  run();
  byId("editor").scrollIntoView({ block: "nearest" });
}

async function share() {
  history.replaceState(null, "", linkTo(form.query));
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied");
  } catch {
    say("The link is in the address bar");
  }
}

/** A link only fills the editor: its query is someone else's until the user runs it. */
function openLink() {
  const query = queryOfLink();
  if (query && linkTo(query) !== linkTo(form.query)) replaceQuery(query);
}

function offer(id, buttons) {
  const items = buttons.map((each) => element("li", {}, each));
  byId(id).replaceChildren(...(items.length > 0 ? items : [element("li", { class: "hint" }, "None")]));
}

function historyButton({ query, summary, note }) {
  const parts = [element("span", { class: "one-line" }, summary), element("span", { class: "count" }, note)];
  return button(parts, () => replaceQuery(query), { title: query.text });
}

form.query = draft() ?? { text: (offered = "CONSTRUCT WHERE { ?s ?p ?o } LIMIT 50") };
openLink();
form.onChange(() => {
  saveDraft(form.query);
  // Or else a reload would bring back the link's query in place of this one.
  const linked = queryOfLink();
  if (linked && linkTo(linked) !== linkTo(form.query)) history.replaceState(null, "", location.pathname);
});
form.onPause(() => shownPanel === "cube" && showSchema());
byId("run").addEventListener("click", () => run());
byId("infer").addEventListener("click", () => run(form.inference));
byId("stop").addEventListener("click", stopAll);
byId("share").addEventListener("click", share);
addEventListener("hashchange", openLink);
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});
runs.show();
showPanel("data");
form.focus();
for (const [id, buttons] of Object.entries(sidebarEntries(overview, tryOut))) offer(id, buttons);
byId("size").textContent = counted(overview.triples, "triple");
byId("data").replaceChildren(...dataView(overview, [], tryOut));

const examples = await examplesFor(overview);
offer("examples", examples.map(({ title, text }) => button(title, () => tryOut(text))));
byId("data").replaceChildren(...dataView(overview, examples, tryOut));
