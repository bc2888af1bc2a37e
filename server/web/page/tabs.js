// A tab for each reverb, one for the overview if there are several, and one for the scenes. The
// browser's history remembers the open one by its name, so no reload puts another in its place.

import { button, byId, html } from "./dom.js";

/** @import { Reverb } from "./tree.js" */

/** @typedef {Reverb | "overview" | "scenes" | HTMLElement} View The last says why there is none. */

export const scenesHash = "#/scenes";

/**
 * @param {Reverb[]} reverbs
 * @param {(view: View) => void} open
 */
export function showTabs(reverbs, open) {
  const list = byId("tabs", HTMLElement);
  // No reverb's name has a slash or a capital.
  /** @type {{name: string, hash: string, view: View}[]} */
  const views = reverbs.map((view) => ({ name: view.name, hash: `#${view.name}`, view }));
  if (reverbs.length > 1) views.push({ name: "Overview", hash: "#/overview", view: "overview" });
  views.push({ name: "Scenes", hash: scenesHash, view: "scenes" });
  const tabs = views.map(({ name }, index) =>
    button(
      { class: "tab", role: "tab", id: `tab-${name}`, "aria-controls": "panel" },
      () => select(index),
      name,
    ),
  );
  let selected = 0;

  /** @param {number} index */
  function select(index) {
    selected = index;
    const isOnlyReverb = reverbs.length === 1 && index === 0;
    list.classList.toggle("spare", isOnlyReverb);
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === tabs[index]));
      tab.tabIndex = tab === tabs[index] ? 0 : -1;
    }
    list.scrollLeft = tabs[index].offsetLeft - (list.clientWidth - tabs[index].clientWidth) / 2;
    byId("panel", HTMLElement).setAttribute("aria-labelledby", tabs[index].id);
    const { hash, view } = views[index];
    history.replaceState(hash, "", isOnlyReverb ? "./" : `./${hash}`);
    open(view);
  }

  function followAddress() {
    const wanted = String(location.hash || history.state || views[0].hash).toLowerCase();
    const index = views.findIndex(({ hash }) => hash === wanted);
    if (index >= 0) return select(index);
    list.classList.remove("spare");
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", "false");
      tab.tabIndex = 0;
    }
    const missing = wanted === "#/overview" ? "overview" : `reverb “${wanted.slice(1)}”`;
    open(html("p", { class: "missing" }, `The daemon has no ${missing}. Choose a tab above.`));
  }

  list.onkeydown = (event) => {
    const count = tabs.length;
    const next = {
      ArrowLeft: selected + count - 1,
      ArrowRight: selected + 1,
      Home: 0,
      End: count - 1,
    }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    select(next % count);
    tabs[selected].focus({ preventScroll: true });
  };
  window.onhashchange = followAddress;
  list.replaceChildren(...tabs);
  followAddress();
}
