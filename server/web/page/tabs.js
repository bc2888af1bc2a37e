// A tab for each reverb, and one for the overview if there are several. The address bar remembers the open one.

import { button, byId } from "./dom.js";

/** @import { Reverb } from "./tree.js" */

/**
 * @param {Reverb[]} reverbs
 * @param {(reverb?: Reverb) => void} open Gets no reverb for the overview.
 */
export function showTabs(reverbs, open) {
  const list = byId("tabs", HTMLElement);
  // No reverb's name has a slash or a capital.
  /** @type {{name: string, hash: string, reverb?: Reverb}[]} */
  const views = reverbs.map((reverb) => ({ name: reverb.name, hash: `#${reverb.name}`, reverb }));
  if (reverbs.length > 1) views.push({ name: "Overview", hash: "#/overview" });
  list.hidden = views.length === 1;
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
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === tabs[index]));
      tab.tabIndex = tab === tabs[index] ? 0 : -1;
    }
    list.scrollLeft = tabs[index].offsetLeft - (list.clientWidth - tabs[index].clientWidth) / 2;
    byId("panel", HTMLElement).setAttribute("aria-labelledby", tabs[index].id);
    history.replaceState(null, "", index === 0 ? "./" : `./${views[index].hash}`);
    open(views[index].reverb);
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
  const followAddress = () =>
    select(
      Math.max(
        0,
        views.findIndex(({ hash }) => hash === location.hash),
      ),
    );
  window.onhashchange = followAddress;
  list.replaceChildren(...tabs);
  followAddress();
}
