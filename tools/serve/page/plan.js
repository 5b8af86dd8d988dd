// The analysed plan, as `trivium explain --analyze --format json` gives it.

import { counted, element, failure, hint } from "./dom.js";

const MOST_BARS = 200;

const duration = (seconds) => (seconds < 1 ? `${(seconds * 1000).toFixed(2)} ms` : `${seconds.toFixed(2)} s`);

function figuresOf(item) {
  const figures = [];
  if (item.rows !== undefined) figures.push(counted(item.rows, "row"));
  if (item.estimated_rows !== undefined) figures.push(`expected ${Math.round(item.estimated_rows).toLocaleString("en")}`);
  if (item.seconds !== undefined) figures.push(duration(item.seconds));
  if (item.runs > 1) figures.push(item.kind === "search" ? counted(item.runs, "search", "searches") : counted(item.runs, "run"));
  return figures.join(", ");
}

/** The searches of each size are counted by the binary digits of their rows. */
const sizeOf = (digits) => (digits < 2 ? String(digits) : `${(2 ** (digits - 1)).toLocaleString("en")}–${(2 ** digits - 1).toLocaleString("en")}`);

function chartOf({ title, axis, values }) {
  const perBar = Math.ceil(values.length / MOST_BARS) || 1;
  const sums = Array.from({ length: Math.ceil(values.length / perBar) }, (_, bar) =>
    values.slice(bar * perBar, (bar + 1) * perBar).reduce((sum, value) => sum + value));
  const highest = Math.max(1, ...sums);
  const bars = sums.map((sum) => {
    const bar = element("span", { title: sum.toLocaleString("en") });
    bar.style.height = `${(100 * sum) / highest}%`;
    return bar;
  });
  const figures = axis === "sizes" ? values.flatMap((count, digits) => (count > 0 ? [`${count} of ${sizeOf(digits)}`] : [])) : values;
  const listed = figures.slice(0, 20).join(", ") + (figures.length > 20 ? ", …" : "");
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
