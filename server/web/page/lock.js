// Shows which controls the configuration's limits have narrowed or locked.

import { icon } from "./dom.js";
import { rangeText } from "./typed.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/**
 * A Mute that is locked off still has to open a reverb after Panic, so it is not read-only.
 * @param {Parameter} parameter
 */
const hasLock = ({ isLocked, types, choices }) => isLocked || (types === "T" && choices.length > 0);

/**
 * The start of a control's help.
 * @param {Parameter} parameter
 */
export function limitText(parameter) {
  if (hasLock(parameter)) return "Locked by the configuration. ";
  return parameter.isLimited ? `Limited by the configuration: ${rangeText(parameter)}. ` : "";
}

/**
 * Gives a locked control a padlock, and puts it out of use.
 * @param {HTMLElement} element
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function showLock(element, parameter, { mirror, signal }) {
  if (!hasLock(parameter)) return element;
  const padlock = icon("M3 7.5h10v7H3zM5 7.5V5a3 3 0 0 1 6 0v2.5");
  padlock.classList.add("padlock");
  (element.querySelector(".legend, .key") ?? element).append(padlock);
  const parts = [element, ...element.querySelectorAll("*")].filter((part) =>
    part.matches("input, button:not(.cover)"),
  );
  mirror.watch(parameter.address, signal, (value) => {
    const isHeld = parameter.isLocked || !value;
    element.classList.toggle("locked", isHeld);
    for (const part of parts) part.toggleAttribute("disabled", isHeld);
  });
  return element;
}
