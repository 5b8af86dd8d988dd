// The page is built from nodes and text only, so that no data is ever read as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.flat());
  return made;
}

export function button(label, action, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", action);
  return made;
}

export const hint = (text) => element("p", { class: "hint" }, text);
export const warning = (text) => element("p", { class: "warning" }, text);
export const toolbar = (...children) => element("div", { class: "toolbar" }, ...children);
export const failure = (error) => element("pre", { class: "error", role: "alert" }, error.message);
export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

export function say(status) {
  byId("status").textContent = status;
}

/** Of two answers on their way to one place, the one asked for last stays. */
export async function fill(place, make) {
  const turn = (place.turn = {});
  const content = await make().catch((error) => [failure(error)]);
  if (place.turn === turn) place.replaceChildren(...content);
}

/** Tabs that the arrow keys move through. `onShow` is given the id of a panel, and what else `show` is. */
export function setUpTabs(onShow) {
  const tabs = [...document.querySelectorAll('[role="tab"]')];
  const panelOf = (tab) => byId(tab.getAttribute("aria-controls"));
  const show = (id, ...more) => {
    for (const tab of tabs) {
      const isChosen = panelOf(tab).id === id;
      tab.setAttribute("aria-selected", isChosen);
      tab.tabIndex = isChosen ? 0 : -1;
      panelOf(tab).hidden = !isChosen;
    }
    onShow(id, ...more);
  };
  tabs.forEach((tab, position) => {
    tab.addEventListener("click", () => show(panelOf(tab).id));
    tab.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      const next = tabs.at((position + step) % tabs.length);
      next.focus();
      next.click();
    });
  });
  return show;
}
