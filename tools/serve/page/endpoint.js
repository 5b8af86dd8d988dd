// Requests to the server. A query is `{text, language, rules, entail}`, of which only the text is
// needed. For the page's own questions it may have further `fields` of the request.

import { element } from "./dom.js";

export const MOST_ROWS = 1000;
const BROKEN_OFF = "The query failed after its result had begun.";

function fieldsOf({ text, language, rules, entail, fields }) {
  const optional = Object.entries({ lang: language, rules, entail, ...fields }).filter(([, value]) => value);
  return [["query", text], ...optional];
}

async function post(path, query, signal) {
  const response = await fetch(path, {
    method: "POST",
    headers: { Accept: "application/sparql-results+json" },
    body: new URLSearchParams(fieldsOf(query)),
    signal,
  }).catch(() => Promise.reject(new Error("The server does not answer.")));
  // An analysis that meets a limit fails with the plan so far.
  if (!response.ok && response.headers.get("Content-Type") !== "application/json") throw new Error(await response.text());
  return response;
}

export const check = async (query) => (await post("check", query)).json();
export const explain = async (query, signal) => (await post("explain", query, signal)).json();
/** The text of the query is a triple. */
export const why = async (query) => (await post("why", query)).json();

export async function overview() {
  const response = await fetch("overview");
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** A result may be endless. The server writes a row to a line, so its start is whole rows. */
async function readStart(response, mostRows) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  // The head, the rows, one more that shows that there are more, and the end or yet another.
  for (let lines = 0; lines <= mostRows + 2; ) {
    const { value, done } = await reader.read().catch(() => Promise.reject(new Error(BROKEN_OFF)));
    if (done) return JSON.parse(text);
    text += value;
    lines += value.split("\n").length - 1;
  }
  await reader.cancel();
  return JSON.parse(`${text.split("\n", mostRows + 2).join("\n").replace(/,$/, "")}]}}`);
}

export async function select(query, signal, mostRows = MOST_ROWS) {
  const response = await post("sparql", query, signal);
  const answer = await readStart(response, mostRows);
  const rows = answer.results?.bindings ?? [];
  return {
    boolean: answer.boolean,
    columns: answer.head.vars ?? [],
    rows: rows.slice(0, mostRows),
    isCut: rows.length > mostRows,
    isGraph: response.headers.get("Trivium-Form") === "triples",
    warning: unescapeHeader(response.headers.get("Trivium-Warning") ?? ""),
  };
}

const unescapeHeader = (text) => new URLSearchParams(`text=${text}`).get("text");

/** The browser gets a file only once all of it has come. */
export async function download(query, format, signal) {
  const response = await post("sparql", { ...query, fields: { download: format } }, signal);
  const content = await response.blob().catch(() => Promise.reject(new Error(BROKEN_OFF)));
  const link = element("a", { href: URL.createObjectURL(content), download: `result.${format}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
