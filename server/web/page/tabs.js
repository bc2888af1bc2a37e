// A tab for each reverb. The address bar remembers the open one.

import { button, byId } from "./dom.js";

/** @import { Reverb } from "./tree.js" */

/**
 * @param {Reverb[]} reverbs
 * @param {(reverb: Reverb) => void} open
 */
export function showTabs(reverbs, open) {
  const list = byId("tabs", HTMLElement);
  const tabs = reverbs.map(({ name }, index) =>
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
    history.replaceState(null, "", index === 0 ? "/" : `/#${reverbs[index].name}`);
    open(reverbs[index]);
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
        reverbs.findIndex(({ name }) => `#${name}` === location.hash),
      ),
    );
  window.onhashchange = followAddress;
  list.replaceChildren(...tabs);
  followAddress();
}
