// Requests to the server. A query is `{text, language}`.

import { element } from "./dom.js";

export const MOST_ROWS = 1000;

const fieldsOf = ({ text, language }) => ({ query: text, ...(language && { lang: language }) });

async function post(path, query, signal) {
  const response = await fetch(path, {
    method: "POST",
    headers: { Accept: "application/sparql-results+json" },
    body: new URLSearchParams(fieldsOf(query)),
    signal,
  });
  // An analysis that meets a limit fails with the plan so far.
  if (!response.ok && response.headers.get("Content-Type") !== "application/json") throw new Error(await response.text());
  return response;
}

export const check = async (query) => (await post("check", query)).json();
export const explain = async (query, signal) => (await post("explain", query, signal)).json();

export async function overview() {
  const response = await fetch("overview");
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** A result may be endless. The server writes a row to a line, so its start is whole rows. */
async function readStart(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let lines = 0; lines <= MOST_ROWS + 2; ) {
    const { value, done } = await reader.read().catch((error) => {
      throw error.name === "AbortError" ? error : new Error("The query failed after its result had begun.");
    });
    if (done) return JSON.parse(text);
    text += value;
    lines += value.split("\n").length - 1;
  }
  await reader.cancel();
  return JSON.parse(text.split("\n", MOST_ROWS + 2).join("\n").replace(/,$/, "]}}"));
}

export async function select(query, signal) {
  const response = await post("sparql", query, signal);
  const answer = await readStart(response);
  const rows = answer.results?.bindings ?? [];
  return {
    boolean: answer.boolean,
    columns: answer.head.vars ?? [],
    rows: rows.slice(0, MOST_ROWS),
    isCut: rows.length > MOST_ROWS,
    isGraph: response.headers.get("Trivium-Form") === "triples",
    warning: unescapeHeader(response.headers.get("Trivium-Warning") ?? ""),
  };
}

const unescapeHeader = (text) => new URLSearchParams(`text=${text}`).get("text");

/** Through a form, so that the browser saves the whole result as it comes. */
export function download(query, format) {
  const inputs = Object.entries({ ...fieldsOf(query), download: format }).map(([name, value]) =>
    element("input", { type: "hidden", name, value }));
  const form = element("form", { method: "post", action: "sparql" }, inputs);
  document.body.append(form);
  form.submit();
  form.remove();
}
