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
export const failure = (error) => element("pre", { class: "error", role: "alert" }, error.message);
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Tabs that the arrow keys move through. `onShow` is given the id of a panel. */
export function setUpTabs(onShow) {
  const tabs = [...document.querySelectorAll('[role="tab"]')];
  const panelOf = (tab) => byId(tab.getAttribute("aria-controls"));
  const show = (id) => {
    for (const tab of tabs) {
      const isChosen = panelOf(tab).id === id;
      tab.setAttribute("aria-selected", isChosen);
      tab.tabIndex = isChosen ? 0 : -1;
      panelOf(tab).hidden = !isChosen;
    }
    onShow(id);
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
