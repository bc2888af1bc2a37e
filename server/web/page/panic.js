// The Panic key, which keeps its place on the screen and works whatever else is open.

import { byId } from "./dom.js";
import { pause } from "./http.js";
import { tell } from "./notice.js";
import { keepOnTop } from "./top_layer.js";

/** @import { Mirror } from "./mirror.js" */

/** Long enough for the page to reconnect after a reload, and too short to come as a surprise. */
const patienceMilliseconds = 2000;

/**
 * @param {Mirror} mirror
 * @param {() => string} anyReverb At the root, a reverb that is called `panic` would get the message.
 */
export function offerPanic(mirror, anyReverb) {
  const key = byId("panic", HTMLElement);
  const place = byId("panic-place", HTMLElement);

  async function panic() {
    const deadline = performance.now() + patienceMilliseconds;
    let refusal;
    do {
      refusal = await mirror.command(`/${anyReverb()}/panic`);
      if (!refusal) return tell("Muted and cleared. Resume is at the top left.");
      await pause(50);
    } while (performance.now() < deadline);
    tell(`The daemon did not confirm Panic. ${refusal}`);
  }

  function followPlace() {
    const { left, top } = place.getBoundingClientRect();
    key.style.setProperty("--left", `${left}px`);
    key.style.setProperty("--top", `${top}px`);
  }

  // A browser sends no click while another finger is down, nor for a tap that stops a gliding page.
  let hasLiftActed = false;
  key.addEventListener("pointerup", ({ pointerType, x, y }) => {
    hasLiftActed = pointerType === "touch" && document.elementFromPoint(x, y) === key;
    if (hasLiftActed) panic();
  });
  key.addEventListener("click", ({ detail }) => {
    if (detail === 0 || !hasLiftActed) panic();
  });
  keepOnTop(key);
  new ResizeObserver(followPlace).observe(document.body);
  addEventListener("resize", followPlace);
  addEventListener("scroll", followPlace);
}
