// Rows of keys for choices, and single keys for switches and triggers.

import { button, capitalised, html, icon, legend } from "./dom.js";
import { tell } from "./notice.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/**
 * A sketch of one filter of each matrix type: the heights of its taps, left to right.
 * @type {Record<string, number[]>}
 */
const sketches = {
  scalar: [9],
  delay: [0, 0, 0, 0, 0, 0, 0, 0, 9],
  elemental: [1, -1, 2, -3, 5, -7, 9, -6, 4, -3, 2, -1, 1],
  dense: [4, -7, 2, 9, -3, -5, 7, -2, 3, -8, 5, 2, -6, 4, -3],
  hadamard: [6, 6, -6, 6, -6, -6, 6, -6, 6, 6, 6, -6, -6, 6, -6],
  velvet: [7, 0, -7, 0, 0, 7, 7, 0, 0, -7, 0, 0, 7, 0, -7],
  allpass: [-6, 0, 9, 0, 6, 0, 4, 0, 2.7, 0, 1.8, 0, 1.2, 0, 0.8],
};

const anyOtherType = [0, 8, 0, 0, -6, 0, 5, 0, 0, -4, 0, 3, 0, 0, -2];

/**
 * The choices that the daemon refuses while that field of the reverb's status is off.
 * @type {Record<string, string>}
 */
const needs = { custom: "has_network", recorded: "has_recording" };

/** @param {string} type */
function sketchOf(type) {
  if (type === "custom") return icon("M1 10h14m18 0h14M15 3h18v14H15zM20 8h8M20 12h8", "0 0 48 20");
  const taps = sketches[type] ?? anyOtherType;
  const strokes = taps.map((height, tap) => (height ? `M${3 + 3 * tap} 10v${-height}` : ""));
  return icon(`M1 10h46${strokes.join("")}`, "0 0 48 20");
}

/**
 * @param {Parameter} parameter
 * @param {Context} context
 * @param {(choice: string) => Node[]} decorate
 */
function radioGroup(parameter, { mirror, signal }, decorate = () => []) {
  const { address, minimum, maximum } = parameter;
  const choices =
    parameter.choices.length > 0
      ? parameter.choices
      : Array.from({ length: maximum - minimum + 1 }, (_, index) => minimum + index);
  const keys = choices.map((choice) => {
    const radio = html("input", { type: "radio", name: address });
    // The browser would light the key before the daemon has agreed.
    radio.addEventListener("change", () => {
      mirror.set(address, choice);
      showChoice();
    });
    const name = String(choice);
    // It stays within reach, since the refusal says what is missing.
    if (name in needs) {
      mirror.watch(`/status/${parameter.reverb}/${needs[name]}`, signal, (isThere) =>
        radio.setAttribute("aria-disabled", String(!isThere)),
      );
    }
    return html("label", { class: "key" }, radio, ...decorate(name), capitalised(name));
  });
  function showChoice() {
    const [value] = mirror.values(address);
    keys.forEach(({ control }, index) => {
      if (control instanceof HTMLInputElement) control.checked = choices[index] === value;
    });
  }
  mirror.watch(address, signal, showChoice);
  return html("div", { class: "keys", role: "radiogroup", "aria-label": parameter.label }, ...keys);
}

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function matrixKeys(parameter, context) {
  return html(
    "div",
    { class: "types" },
    radioGroup(parameter, context, (type) => [sketchOf(type)]),
  );
}

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function choiceKeys(parameter, context) {
  const kind = parameter.types === "s" ? "words" : "numbers";
  return html(
    "div",
    { class: `row ${kind}` },
    legend(parameter.label),
    radioGroup(parameter, context),
  );
}

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function switchKey({ address, label, name }, { mirror, signal }) {
  const flip = () => mirror.set(address, !mirror.values(address)[0]);
  const key = button({ class: `key switch ${name}` }, flip, label);
  mirror.watch(address, signal, (isOn) => key.setAttribute("aria-pressed", String(Boolean(isOn))));
  return key;
}

/**
 * @param {Parameter} trigger
 * @param {Context} context
 */
export function triggerKey({ address, label }, { mirror }) {
  return button({}, () => mirror.command(address).then(tell), label);
}
