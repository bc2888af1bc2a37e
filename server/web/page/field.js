// Shows a value with its unit, and lets it be typed. Only Enter sends it, since the focus may
// leave in the middle of a number.

import { html } from "./dom.js";
import { tell } from "./notice.js";

/** @import { Channel } from "./channel.js" */

/**
 * @param {Channel} channel
 * @param {(text: string) => string} shorten
 */
export function field(channel, shorten = (text) => text) {
  const input = html("input", {
    class: "field",
    type: "text",
    "aria-label": `${channel.label} value`,
    maxlength: 40,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    enterkeyhint: "done",
  });
  let current = "";
  let isEdited = false;
  const revert = () => {
    isEdited = false;
    input.value = current;
  };
  const commit = () => {
    if (isEdited && input.value.trim() !== "") channel.type(input.value).then(tell);
    revert();
  };
  channel.watch((_, text) => {
    current = shorten(text);
    if (isEdited || input.value === current) return;
    input.value = current;
    if (input === document.activeElement) input.select();
  });
  input.addEventListener("focus", () => input.select());
  input.addEventListener("input", () => (isEdited = true));
  input.addEventListener("blur", () => {
    if (isEdited) tell(`${channel.label} is unchanged. To set a number, press Enter.`);
    revert();
  });
  input.addEventListener("keydown", ({ key }) => {
    if (key !== "Enter" && key !== "Escape") return;
    (key === "Enter" ? commit : revert)();
    input.select();
  });
  return input;
}
