// When the page changes under a finger, an unseen shield takes the tap that was meant for what was
// there before. So the second half of a double tap reaches the same control, or none.

import { byId } from "./dom.js";
import { keepOnTop } from "./top_layer.js";

export const doubleTapMilliseconds = 500;

const shield = byId("shield", HTMLElement);
/** @type {{x: number, y: number, control: Element} | null} */
let recentTap = null;
let tapTimer = 0;
let shieldTimer = 0;

function lowerSoon() {
  clearTimeout(shieldTimer);
  shieldTimer = setTimeout(() => (shield.hidden = true), doubleTapMilliseconds);
}

/** @param {{x: number, y: number}} [spot] Without it, the shield covers all but the header. */
export function raiseShield(spot) {
  recentTap = null;
  shield.style.clipPath = spot ? `circle(48px at ${spot.x}px ${spot.y}px)` : "";
  shield.hidden = false;
  lowerSoon();
}

/** @param {MouseEvent} click */
function noteTap({ target, detail, x, y }) {
  // A click from the keyboard has no place.
  if (detail === 0 || target === shield || !(target instanceof Element)) return;
  const control = target.closest("button, label, a") ?? target;
  // A mouse's drag ends in a click too, away from its control.
  recentTap = control.contains(document.elementFromPoint(x, y)) ? { x, y, control } : null;
  clearTimeout(tapTimer);
  tapTimer = setTimeout(() => (recentTap = null), doubleTapMilliseconds);
}

function checkTap() {
  if (!recentTap) return;
  const { x, y, control } = recentTap;
  if (!control.contains(document.elementFromPoint(x, y))) raiseShield(recentTap);
}

keepOnTop(shield);
document.addEventListener("click", noteTap, { capture: true });
new MutationObserver(checkTap).observe(document.body, {
  subtree: true,
  childList: true,
  attributes: true,
});
// A tap goes to what is there as the finger lifts, so the shield stays until then.
shield.addEventListener("pointerdown", (down) => {
  // This leaves the focus where it is.
  down.preventDefault();
  shield.setPointerCapture(down.pointerId);
  clearTimeout(shieldTimer);
  // A dialog that opens or closes moves the shield, which then loses the finger without a word.
  const press = new AbortController();
  /** @param {PointerEvent} lift */
  function end({ pointerId }) {
    if (pointerId !== down.pointerId) return;
    press.abort();
    lowerSoon();
  }
  addEventListener("pointerup", end, { signal: press.signal });
  addEventListener("pointercancel", end, { signal: press.signal });
});
