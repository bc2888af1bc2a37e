// Knobs, faders and the fields beside them. Each is a native range input under its skin, so that
// keyboards and screen readers work it in their own way.

import { button, html, icon } from "./dom.js";
import { tell } from "./notice.js";
import { isWhole, meantText, positionOf, shownText, valueAt } from "./units.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/** How far a pointer travels to turn a knob from end to end. */
const knobTravelPixels = 220;

/**
 * One number that a control shows and changes: a parameter, or one band of it.
 * @typedef {object} Channel
 * @property {string} label
 * @property {(show: (value: number, text: string) => void) => void} watch
 * @property {(value: number) => void} set
 * @property {(text: string) => Promise<string>} type Ends with the refusal, if any.
 */

/**
 * @param {Parameter} parameter
 * @param {Context} context
 * @param {number} index
 * @param {string} label
 * @returns {Channel}
 */
function channelOf(parameter, { mirror, signal }, index = 0, label = parameter.label) {
  const { address, textAddress } = parameter;
  return {
    label,
    watch(show) {
      const update = () => {
        const value = Number(mirror.values(address)[index]);
        show(value, shownText(parameter, value, String(mirror.values(textAddress)[0])));
      };
      mirror.watch(address, signal, update);
      mirror.watch(textAddress, signal, update);
    },
    set: (value) => mirror.set(address, ...mirror.values(address).with(index, value)),
    type(text) {
      // The daemon reads units only where all the values are words.
      const words = mirror.values(address).map((value) => Number(value).toPrecision(7));
      const meant = meantText(parameter, text);
      const done = mirror.command(address, ...words.with(index, meant));
      mirror.ask(address);
      return done;
    },
  };
}

/**
 * @param {Channel} channel
 * @param {(text: string) => string} shorten
 */
function field(channel, shorten = (text) => text) {
  const input = html("input", {
    class: "field", type: "text", "aria-label": `${channel.label} value`, maxlength: 40,
    autocomplete: "off", autocapitalize: "off", spellcheck: "false", enterkeyhint: "done",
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
  input.addEventListener("blur", commit);
  input.addEventListener("keydown", ({ key }) => {
    if (key !== "Enter" && key !== "Escape") return;
    (key === "Enter" ? commit : revert)();
    input.select();
  });
  return input;
}

/**
 * The skin draws itself from the variable --position of the element that this returns.
 * @param {Parameter} parameter
 * @param {Channel} channel
 */
function track(parameter, channel) {
  const steps = isWhole(parameter) ? parameter.maximum - parameter.minimum : 100;
  const input = html("input", {
    type: "range", max: steps, step: isWhole(parameter) ? 1 : "any", "aria-label": channel.label,
  });
  const element = html("div", { class: "track" }, input);
  channel.watch((value, text) => {
    const position = positionOf(parameter, value);
    input.valueAsNumber = position * steps;
    input.setAttribute("aria-valuetext", text);
    element.style.setProperty("--position", String(position));
  });
  input.addEventListener("input", () => channel.set(valueAt(parameter, input.valueAsNumber / steps)));
  return { element, input };
}

/**
 * Up or right turns it up, and Shift turns it finely.
 * @param {HTMLElement} dial
 * @param {HTMLInputElement} input
 */
function turnByDragging(dial, input) {
  dial.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    dial.setPointerCapture(down.pointerId);
    let position = input.valueAsNumber;
    let last = down;
    dial.onpointermove = (move) => {
      if (move.pointerId !== down.pointerId) return;
      const pixels = move.clientX - last.clientX + last.clientY - move.clientY;
      position += (100 * pixels) / knobTravelPixels / (move.shiftKey ? 8 : 1);
      position = input.valueAsNumber = Math.min(100, Math.max(0, position));
      last = move;
      input.dispatchEvent(new Event("input"));
    };
  });
  dial.addEventListener("lostpointercapture", () => (dial.onpointermove = null));
  dial.addEventListener("click", () => input.focus({ preventScroll: true }));
}

/** @param {string} text */
export const legend = (text) => html("span", { class: "legend", "aria-hidden": "true" }, text);

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function knob(parameter, context) {
  const channel = channelOf(parameter, context);
  const { element, input } = track(parameter, channel);
  element.append(html("span", { class: "ring" }), html("span", { class: "cap" }));
  turnByDragging(element, input);
  return html("div", { class: "knob" }, legend(parameter.label), element, field(channel));
}

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function fader(parameter, context) {
  const channel = channelOf(parameter, context);
  const { element } = track(parameter, channel);
  return html("div", { class: "row fader" }, legend(parameter.label), element, field(channel));
}

/**
 * For a number with no order to it, which is typed or drawn by lot.
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function lottery(parameter, context) {
  const channel = channelOf(parameter, context);
  const draw = button(
    { "aria-label": `Random ${parameter.name}` },
    () => channel.set(valueAt(parameter, Math.random() / 100)),
    icon("M2.5 2.5h11v11h-11zM5.5 5.5h.1M8 8h.1M10.5 10.5h.1"), "Random");
  return html("div", { class: "row lottery" }, legend(parameter.label), draw, field(channel));
}

/**
 * One upright fader for each octave, up to 16 kHz.
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function bands(parameter, context) {
  const count = parameter.types.length;
  const columns = Array.from({ length: count }, (_, index) => {
    const hz = Math.floor(16000 / 2 ** (count - 1 - index));
    const channel = channelOf(parameter, context, index, `${parameter.label}, ${hz} Hz`);
    return html("div", { class: "band" },
      field(channel, (text) => String(Number(parseFloat(text).toPrecision(2)))),
      track(parameter, channel).element,
      legend(hz < 1000 ? String(hz) : `${hz / 1000}k`));
  });
  const flatten = () => context.mirror.set(parameter.address, ...columns.map(() => 1));
  return html("div", { class: "bands" },
    legend(`${parameter.label}, × by Hz`),
    button({ "aria-label": `Flat ${parameter.label.toLowerCase()}` }, flatten, "Flat"),
    html("div", { class: "columns" }, ...columns));
}
