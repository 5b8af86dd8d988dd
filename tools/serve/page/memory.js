// What outlasts the page: the draft and the history in the browser's storage, and a query in a link.

const MOST_ENTRIES = 50;
const FIELDS = { query: "text", lang: "language", rules: "rules", entail: "entail" };

/** Servers behind one proxy share an origin. */
const keyOf = (name) => `trivium:${location.pathname}:${name}`;

// Storage may be forbidden or full, and the page then works without.

function load(storage, name) {
  try {
    return JSON.parse(window[storage].getItem(keyOf(name)));
  } catch {
    return null;
  }
}

function save(storage, name, value) {
  try {
    window[storage].setItem(keyOf(name), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Each tab has its own, and a new one starts from the latest. */
export const draft = () => load("sessionStorage", "draft") ?? load("localStorage", "draft");

export function saveDraft(query) {
  for (const storage of ["sessionStorage", "localStorage"]) save(storage, "draft", query);
}

export function linkTo(query) {
  const fields = Object.entries(FIELDS).filter(([name, part]) => name === "query" || query[part]);
  return `#${new URLSearchParams(fields.map(([name, part]) => [name, query[part]]))}`;
}

export function queryOfLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  if (!fields.has("query")) return null;
  return Object.fromEntries(Object.entries(FIELDS).map(([name, part]) => [part, fields.get(name) ?? ""]));
}

function entryFor({ query, time }) {
  const summary = query.text.replace(/^\s*(PREFIX\b[^>]*>|#).*$/gim, "").trim() || query.text;
  const isOfToday = new Date(time).toDateString() === new Date().toDateString();
  const style = isOfToday ? { timeStyle: "short" } : { month: "short", day: "numeric" };
  return { query, summary, note: time ? new Date(time).toLocaleString([], style) : "not run" };
}

/** The latest first, and each query once. */
export class History {
  #onChange;
  #unsaved;

  constructor(onChange) {
    this.#onChange = onChange;
    addEventListener("storage", ({ key }) => key === keyOf("history") && this.show());
  }

  get #entries() {
    return this.#unsaved ?? load("localStorage", "history") ?? [];
  }

  add(query, { wasRun = true } = {}) {
    const others = this.#entries.filter((each) => linkTo(each.query) !== linkTo(query));
    if (!query.text.trim() || (!wasRun && others.length < this.#entries.length)) return;
    const entries = [{ query, time: wasRun ? Date.now() : 0 }, ...others].slice(0, MOST_ENTRIES);
    this.#unsaved = save("localStorage", "history", entries) ? undefined : entries;
    this.show();
  }

  show() {
    this.#onChange(this.#entries.map(entryFor));
  }
}
