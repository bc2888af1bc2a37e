// A passing line at the foot of the page, which screen readers speak.

import { byId } from "./dom.js";
import { keepOnTop } from "./top_layer.js";

const notice = byId("notice", HTMLElement);
let timer = 0;
keepOnTop(notice);
// A tap that went through it would press a control that can't be seen.
notice.addEventListener("click", () => notice.replaceChildren());

/** @param {string} sentence An empty one clears the line. */
export function tell(sentence) {
  notice.textContent = sentence;
  clearTimeout(timer);
  timer = setTimeout(() => notice.replaceChildren(), 6000);
}
