// A modal dialog makes all the rest of the page inert. What must always be in reach is therefore
// moved into the topmost one, whoever has opened it.

/** @type {Element[]} In the order of their opening. */
let dialogs = [];
/** @type {Map<HTMLElement, Element | null>} Where each belongs while no dialog is open. */
const homes = new Map();

new MutationObserver(() => {
  const open = [...document.querySelectorAll("dialog:modal")];
  dialogs = [...new Set([...dialogs, ...open])].filter((dialog) => open.includes(dialog));
  for (const [element, home] of homes) {
    const holder = dialogs.at(-1) ?? home;
    if (element.parentElement !== holder) holder?.append(element);
  }
}).observe(document.body, { subtree: true, childList: true, attributeFilter: ["open"] });

/**
 * Within a dialog, the element's style must give it a fixed position.
 * @param {HTMLElement} element
 */
export function keepOnTop(element) {
  homes.set(element, element.parentElement);
}
