// Short texts for the parts of a picture, no two of which are alike.

const LONGEST = 30;
/** So much stays on either side of a place where two texts differ. */
const CONTEXT = 8;

function groupsOf(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

/** The signs that are kept, with a mark for each gap. */
const excerpt = ({ signs, kept }) => signs.map((sign, at) => (kept[at] ? sign : at === 0 || kept[at - 1] ? "…" : "")).join("");

/** An IRI tells most at its end, and any other text at its start. */
function firstExcerpt(text) {
  const signs = [...text];
  const start = text.startsWith("<") ? signs.length - LONGEST : 0;
  return { signs, kept: signs.map((_, at) => signs.length <= LONGEST + 1 || (at >= start && at < start + LONGEST)) };
}

function firstDifference(texts) {
  let at = 0;
  while (at < texts[0].signs.length && texts.every(({ signs }) => signs[at] === texts[0].signs[at])) at += 1;
  return at;
}

/** Each of `items` is `{name, spelling}`: what the data calls a term, if anything, and its own text. */
export function captionsOf(items) {
  const namesakes = new Set(groupsOf(items, ({ name }) => name).filter((group) => group.length > 1).flat());
  const texts = items.map((item) =>
    firstExcerpt(!item.name ? item.spelling : namesakes.has(item) ? `${item.name} ${item.spelling}` : item.name));
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (const alike of groupsOf(texts, excerpt).filter((group) => group.length > 1)) {
      const place = firstDifference(alike);
      for (const text of alike) {
        const kept = text.kept.map((isKept, at) => isKept || Math.abs(at - place) <= CONTEXT);
        hasGrown ||= kept.some((isKept, at) => isKept !== text.kept[at]);
        text.kept = kept;
      }
    }
  }
  return texts.map(excerpt);
}
