// The analysed plan, as `trivium explain --analyze --format json` gives it.

import { counted, element, failure, hint } from "./dom.js";

const MOST_BARS = 200;

const duration = (seconds) => (seconds < 1 ? `${(seconds * 1000).toFixed(2)} ms` : `${seconds.toFixed(2)} s`);

function figuresOf(item) {
  const figures = [];
  if (item.rows !== undefined) figures.push(counted(item.rows, "row"));
  if (item.estimated_rows !== undefined) figures.push(`expected ${Math.round(item.estimated_rows).toLocaleString("en")}`);
  if (item.seconds !== undefined) figures.push(duration(item.seconds));
  if (item.runs > 1) figures.push(counted(item.runs, "run"));
  return figures.join(", ");
}

function chartOf({ title, values }) {
  const perBar = Math.ceil(values.length / MOST_BARS) || 1;
  const sums = d3.range(0, values.length, perBar).map((start) => d3.sum(values.slice(start, start + perBar)));
  const highest = d3.max(sums) || 1;
  const bars = sums.map((sum) => {
    const bar = element("span", { title: sum.toLocaleString("en") });
    bar.style.height = `${(100 * sum) / highest}%`;
    return bar;
  });
  const listed = values.slice(0, 20).join(", ") + (values.length > 20 ? ", …" : "");
  return element("figure", {}, element("div", { class: "bars", "aria-hidden": true }, bars),
    element("figcaption", { class: "hint" }, `${title}: ${listed}`));
}

const treeOf = (items) =>
  element("ul", {}, items.map((item) =>
    element("li", {}, item.text, " ", element("span", { class: "count" }, figuresOf(item)),
      item.marks ? [element("strong", {}, ` ◀ ${item.marks.join("; ")}`)] : [],
      (item.charts ?? []).map(chartOf), item.children ? [treeOf(item.children)] : [])));

function totalsOf(plan) {
  const times = ["parse", "plan", "compile", "run"].map((stage) => `${stage} ${duration(plan[`${stage}_s`])}`);
  return hint(`${counted(plan.rows, "row")}: ${times.join(", ")}`);
}

export const planView = (plan) => [
  ...(plan.partial ? [failure({ message: `Partial figures: ${plan.stopped.message}` })] : []),
  ...(plan.rows === undefined ? [] : [totalsOf(plan)]),
  treeOf(plan.tree),
  ...(plan.notes ?? []).map(hint),
  ...(plan.findings ?? []).map(({ text }) => element("pre", {}, text)),
];
