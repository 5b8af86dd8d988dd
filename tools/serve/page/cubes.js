// Browses a cube schema, and writes a cube from clicks along its edges.

import { button, counted, element, fill, hint, toolbar, warning } from "./dom.js";
import { drawing } from "./drawing.js";
import { select } from "./endpoint.js";
import { schemaIn } from "./schema_text.js";
import { tableOf } from "./table.js";
import { inQuery, label, shown, usePrefixes } from "./terms.js";

const AGGREGATES = ["COUNT", "SUM", "AVG", "MIN", "MAX"];
const ANY_VALUE = { type: "literal", value: "values" };

const pathText = (path) => path.map(inQuery).join("/");
const pathLabel = (path) => path.map(label).join(" / ");

class CubeBuilder {
  #schema;
  #onOpen;
  #views = [];
  /** The class of the facts, and the edges that were followed from them. */
  #facts;
  #path = [];
  #parts = [];
  #details = element("div");
  #choices = element("div");
  #chosen = element("div");

  constructor(panel, schema, onOpen) {
    this.#schema = schema;
    this.#onOpen = onOpen;
    fill(panel, () => this.#overview());
  }

  async #rows(rest) {
    return (await select({ text: `${this.#schema.text}\n${rest}`, language: "cube" })).rows;
  }

  async #overview() {
    const definitions = structuredClone(this.#schema.views);
    this.#views = (await this.#rows("DESCRIBE SCHEMA")).map((row) =>
      ({ ...row, definition: definitions[row.kind.value].shift() }));
    const ofKind = (kind) => this.#views.filter((view) => view.kind.value === kind);
    const buttons = (kind) => ofKind(kind).map((view) =>
      button(`${label(view.label)} (${view.size.value})`, () => this.#pick(view), { "data-view": kind }));
    const edges = [
      ...ofKind("node").map((view) => [view.label]),
      ...ofKind("edge").filter((view) => view.from).map((view) => [view.from, view.label, view.to ?? ANY_VALUE]),
    ];
    const pickNode = (term) => ofKind("node").filter((view) => view.label.value === term.value).forEach((view) => this.#pick(view));
    return [
      toolbar("Take the facts from", buttons("node")),
      this.#choices,
      this.#chosen,
      element("h2", {}, "The schema"),
      toolbar("Edges", buttons("edge")),
      this.#details,
      ...(edges.length > 0 ? [drawing(edges, pickNode)] : []),
    ];
  }

  #pick(view) {
    fill(this.#details, () => this.#describe(view));
    if (view.kind.value !== "node") return;
    this.#facts = view.label;
    this.#parts = [];
    this.#goTo([]);
    this.#publish();
  }

  async #describe(view) {
    const name = inQuery(view.label);
    const rows = await this.#rows(view.kind.value === "node"
      ? `FACTS ?x { ?x a ${name} } BY ?from { BIND(?x AS ?from) } MEASURE COUNT(*) AS ?n LIMIT 5`
      : `FACTS ?x { ?x ${name} ?to } BY ?from { BIND(?x AS ?from) } BY ?to MEASURE COUNT(*) AS ?n LIMIT 5`);
    const sample = rows.map((row) => element("span", {}, shown(row.from), row.to ? [" → ", ...shown(row.to)] : []));
    return [element("pre", {}, view.definition ?? ""), toolbar("For instance", sample)];
  }

  #goTo(path) {
    this.#path = path;
    fill(this.#choices, () => this.#edgesFrom(path));
  }

  async #edgesFrom(path) {
    const reach = path.length > 0 ? `?fact ${pathText(path)} ?at . ?at` : "?fact";
    const rows = await this.#rows(`FACTS ?fact { ?fact a ${inQuery(this.#facts)} }
      BY ?edge { ${reach} ?edge ?value FILTER(?edge != <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>) }
      MEASURE COUNT(*) AS ?facts ORDER BY ?edge`);
    const back = path.length > 0 ? [button("Back", () => this.#goTo(path.slice(0, -1)))] : [];
    return [
      element("h2", {}, `Edges from ${pathLabel([this.#facts, ...path])} `, back),
      ...(rows.length > 0 ? rows.map((row) => this.#choice(row)) : [hint("No edge goes on from here.")]),
    ];
  }

  #choice({ edge, facts }) {
    const path = [...this.#path, edge];
    const name = label(edge);
    const aggregate = element("select", { "aria-label": `Aggregate of ${name}` }, AGGREGATES.map((each) => element("option", {}, each)));
    const add = (part) => {
      if (this.#parts.some((each) => each.aggregate === part.aggregate && pathText(each.path) === pathText(path))) return;
      this.#parts.push(part);
      this.#publish();
    };
    return toolbar(
      element("strong", {}, name),
      element("span", { class: "count" }, counted(Number(facts.value), "fact")),
      button("Dimension", () => add({ path }), { "aria-label": `Dimension ${name}` }),
      aggregate,
      button("Measure", () => add({ path, aggregate: aggregate.value }), { "aria-label": `Measure ${name}` }),
      button("Follow", () => this.#goTo(path), { "aria-label": `Follow ${name}` }));
  }

  #cubeText() {
    const taken = new Set(["fact", "facts", "value"]);
    const variableFor = ({ path, aggregate }) => {
      const local = path.at(-1).value.match(/[A-Za-z]\w*$/)?.[0] ?? "part";
      let name = aggregate ? `${aggregate.toLowerCase()}_${local}` : local;
      while (taken.has(name)) name += "_";
      taken.add(name);
      return `?${name}`;
    };
    const parts = this.#parts.map((part) => ({ ...part, name: variableFor(part) }));
    const dimensions = parts.filter((part) => !part.aggregate);
    return [
      this.#schema.text,
      `FACTS ?fact { ?fact a ${inQuery(this.#facts)} }`,
      ...dimensions.map(({ name, path }) => `BY ${name} { ?fact ${pathText(path)} ${name} }`),
      "MEASURE COUNT(*) AS ?facts",
      ...parts.filter((part) => part.aggregate).map(({ name, path, aggregate }) =>
        `MEASURE ${aggregate}(?value) AS ${name} { ?fact ${pathText(path)} ?value }`),
      ...(dimensions.length > 0 ? [`ORDER BY ${dimensions.map(({ name }) => name).join(" ")}`] : []),
    ].join("\n");
  }

  #publish() {
    const removers = this.#parts.map((part) => {
      const name = `${part.aggregate ?? "by"} ${pathLabel(part.path)}`;
      return button(`${name} ×`, () => {
        this.#parts = this.#parts.filter((each) => each !== part);
        this.#publish();
      }, { "aria-label": `Remove ${name}` });
    });
    const text = this.#cubeText();
    const cells = element("div", { id: "cells" }, hint("Running…"));
    this.#chosen.replaceChildren(
      element("h2", {}, "The cube"), toolbar(removers, button("Open in the editor", () => this.#onOpen(text), { class: "primary" })), cells);
    fill(cells, async () => {
      const result = await select({ text, language: "cube" });
      return [...(result.isCut ? [warning(`Only ${counted(result.rows.length, "cell")} are shown.`)] : []), tableOf(result)];
    });
  }
}

/** For the schema in `text`, or else the server's. `onOpen` is given the text of a cube that the user wants to edit. */
export function showCube(panel, text, overview, onOpen) {
  const schema = schemaIn(text) ?? schemaIn(overview.schema);
  if (schema) usePrefixes(overview.prefixes, schema.text);
  if (schema && schema.text === panel.schemaText) return;
  panel.schemaText = schema?.text;
  if (schema) new CubeBuilder(panel, schema, onOpen);
  else fill(panel, async () => [hint("Write a SCHEMA { … } in the editor, or start the server with --schema.")]);
}
