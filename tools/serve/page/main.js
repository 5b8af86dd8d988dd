import { CubeBuilder } from "./cubes.js";
import { button, byId, counted, element, failure, hint, setUpTabs } from "./dom.js";
import { Editor } from "./editor.js";
import * as endpoint from "./endpoint.js";
import { examplesFor, membersOf, pairsOf } from "./examples.js";
import { pictureView } from "./picture.js";
import { planView } from "./plan.js";
import { schemaIn } from "./schema_text.js";
import { resultView, tableOf } from "./table.js";
import { usePrefixes } from "./terms.js";

const overview = await endpoint.overview().catch((error) => {
  byId("table").replaceChildren(failure(error));
  throw error;
});
const editor = new Editor(overview.languages);
let running;
let result;
let builder;
let shownPanel;

/** Puts what `work` makes into `place`. It ends any work before it. */
async function attempt(place, work) {
  running?.abort();
  const own = (running = new AbortController());
  const start = performance.now();
  byId("status").textContent = "Running…";
  byId("stop").disabled = false;
  let status;
  try {
    const { content, summary } = await work(own.signal);
    place.replaceChildren(...content);
    status = `${summary} in ${Math.round(performance.now() - start)} ms`;
  } catch (error) {
    status = own.signal.aborted ? "Stopped" : "Failed";
    if (running === own) place.replaceChildren(own.signal.aborted ? hint("Stopped.") : failure(error));
  }
  if (running !== own) return;
  byId("status").textContent = status;
  byId("stop").disabled = true;
}

/** Shows the result in the table's panel, and returns what to say of it. */
async function select(query, signal) {
  result = undefined;
  usePrefixes(overview.prefixes, query.text);
  result = await endpoint.select(query, signal);
  byId("table").replaceChildren(...resultView(result, query));
  if (result.boolean !== undefined) return "Answered";
  return `${result.isCut ? "The first " : ""}${counted(result.rows.length, result.isGraph ? "triple" : "row")}`;
}

function run() {
  if (shownPanel === "plan") return showPlan();
  if (shownPanel === "cube") showPanel("table");
  const query = editor.query;
  const isDrawn = shownPanel === "picture";
  attempt(byId(shownPanel), async (signal) => {
    const summary = await select(query, signal);
    return { summary, content: isDrawn ? [pictureView(result)] : [...byId("table").childNodes] };
  });
}

function showPlan() {
  attempt(byId("plan"), async (signal) => {
    const plan = await endpoint.explain(editor.query, signal);
    return { summary: plan.partial ? "Partly analysed" : "Analysed", content: planView(plan) };
  });
}

function showCube() {
  const schema = schemaIn(editor.query.text) ?? schemaIn(overview.schema);
  if (!schema) {
    builder = undefined;
    byId("cube").replaceChildren(hint("Write a SCHEMA { … } in the editor, or start the server with --schema."));
  } else if (schema.text !== builder?.schemaText) {
    usePrefixes(overview.prefixes, schema.text);
    builder = new CubeBuilder(byId("cube"), schema, (text, place) => {
      editor.query = { text };
      editor.view.scrollIntoView({ line: editor.view.lastLine(), ch: 0 });
      attempt(place, async (signal) => ({ summary: await select({ text }, signal), content: [tableOf(result)] }));
    });
  }
}

const showPanel = setUpTabs((id) => {
  shownPanel = id;
  if (id === "picture") byId("picture").replaceChildren(pictureView(result));
  if (id === "plan") showPlan();
  if (id === "cube") showCube();
});

async function share() {
  const { text, language } = editor.query;
  history.replaceState(null, "", `#${new URLSearchParams({ query: text, ...(language && { lang: language }) })}`);
  try {
    await navigator.clipboard.writeText(location.href);
    byId("status").textContent = "The link is copied";
  } catch {
    byId("status").textContent = "The link is in the address bar";
  }
}

/** A link only fills the editor: its query is someone else's until the user runs it. */
function openLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  if (fields.has("query")) editor.query = { text: fields.get("query"), language: fields.get("lang") ?? "" };
}

function offer(id, entries) {
  const items = entries.map(([name, count, text]) =>
    element("li", {}, button([name, element("span", { class: "count" }, count)], () => {
      editor.query = { text };
      run();
      byId("editor").scrollIntoView({ block: "nearest" });
    })));
  byId(id).replaceChildren(...(items.length > 0 ? items : [element("li", { class: "hint" }, "None")]));
}

const examples = Object.entries(examplesFor(overview));
const counts = (entries, queryFor) => entries.map(({ name, triples }) => [name, triples.toLocaleString("en"), queryFor(name)]);
offer("examples", examples.map(([title, text]) => [title, "", text]));
offer("classes", counts(overview.classes, membersOf));
offer("predicates", counts(overview.predicates, pairsOf));
byId("size").textContent = counted(overview.triples, "triple");
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", () => running?.abort());
byId("share").addEventListener("click", share);
addEventListener("hashchange", openLink);
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    run();
  }
});
showPanel("table");
editor.query = { text: examples[0][1] };
openLink();
editor.view.focus();
