// Work that the status line reports, and that the button Stop ends.

import { byId, counted, say } from "./dom.js";
import { explain, select } from "./endpoint.js";

const running = new Set();

export function stopAll() {
  for (const each of running) each.abort();
}

/** `work` is given a signal, and `summaryOf` its outcome. */
export async function reported(work, summaryOf, control = new AbortController()) {
  const start = performance.now();
  const tell = (text) => control.signal.reason !== "replaced" && say(text);
  running.add(control);
  tell("Running…");
  byId("stop").disabled = false;
  try {
    const outcome = await work(control.signal);
    tell(`${summaryOf(outcome)} in ${Math.round(performance.now() - start)} ms`);
    return outcome;
  } catch (error) {
    tell(control.signal.aborted ? "Stopped" : "Failed");
    throw control.signal.aborted ? new Error("Stopped.") : error;
  } finally {
    running.delete(control);
    byId("stop").disabled = running.size === 0;
  }
}

function summaryOfResult({ boolean, isCut, isGraph, rows }) {
  if (boolean !== undefined) return "Answered";
  return `${isCut ? "The first " : ""}${counted(rows.length, isGraph ? "triple" : "row")}`;
}

/** One query, whose result and plan are each fetched when they are first wanted. */
export class Run {
  #controls = [];
  #result;
  #plan;

  constructor(query) {
    this.query = query;
  }

  isOf(query) {
    return JSON.stringify(query) === JSON.stringify(this.query);
  }

  result() {
    return (this.#result ??= this.#start(select, summaryOfResult));
  }

  plan() {
    return (this.#plan ??= this.#start(explain, (plan) => (plan.partial ? "Partly analysed" : "Analysed")));
  }

  stop() {
    for (const each of this.#controls) each.abort("replaced");
  }

  #start(request, summaryOf) {
    this.#controls.push(new AbortController());
    return reported((signal) => request(this.query, signal), summaryOf, this.#controls.at(-1));
  }
}
