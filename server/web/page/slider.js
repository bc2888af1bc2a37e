// Knobs and faders. Each is a native range input under its skin, so that keyboards and screen
// readers work it in their own way.

import { channelOf } from "./channel.js";
import { reset } from "./defaults.js";
import { button, html, icon, legend } from "./dom.js";
import { followDrags, gearings, onDoubleTap } from "./drag.js";
import { field } from "./field.js";
import { pickable } from "./picker.js";
import { ask } from "./question.js";
import { bandOf } from "./tree.js";
import { isWhole, positionOf, valueAt } from "./units.js";

/** @import { Channel } from "./channel.js" */
/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/** Few enough to read out, and to fit the field. */
const lots = 100_000;

/**
 * The skin draws itself from the variable --position of the element that this returns.
 * @param {Parameter} parameter
 * @param {Channel} channel
 * @param {import("./drag.js").Gearing} gearing
 * @param {Context} context
 */
function track(parameter, channel, gearing, { signal }) {
  const steps = isWhole(parameter) ? parameter.maximum - parameter.minimum : 100;
  const input = html("input", {
    type: "range",
    max: steps,
    step: isWhole(parameter) ? 1 : "any",
    "aria-label": channel.label,
  });
  const element = html("div", { class: "track" }, input);
  channel.watch((value, text) => {
    const position = positionOf(parameter, value);
    // The unseen input stays with the hand until the daemon has caught up, so no move is lost.
    if (!channel.isAwaited()) input.valueAsNumber = position * steps;
    input.setAttribute("aria-valuetext", text);
    element.style.setProperty("--position", String(position));
  });
  input.addEventListener("input", () =>
    channel.set(valueAt(parameter, input.valueAsNumber / steps)),
  );
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Delete" || key === "Backspace") channel.reset();
  });
  if (parameter.isLocked) return element;
  followDrags(element, input, gearing);
  /** @type {import("./question.js").Question} */
  const resetting = {
    title: `Reset ${channel.label}?`,
    verb: () => "Reset",
    act: () => channel.reset().then(() => ""),
  };
  // A finger may tap twice by accident, and the default may be far louder.
  onDoubleTap(element, (isMouse) => (isMouse ? channel.reset() : ask(resetting, signal)));
  return element;
}

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function knob(parameter, context) {
  const channel = channelOf(parameter, context);
  const element = track(parameter, channel, gearings.knob, context);
  element.append(html("span", { class: "ring" }), html("span", { class: "cap" }));
  return html("div", { class: "knob" }, legend(parameter.label), element, field(channel));
}

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function fader(parameter, context) {
  const channel = channelOf(parameter, context);
  const element = track(parameter, channel, gearings.fader, context);
  return html("div", { class: "row fader" }, legend(parameter.label), element, field(channel));
}

/**
 * For a number with no order to it, which is typed or drawn by lot.
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function lottery(parameter, context) {
  const channel = channelOf(parameter, context);
  const count = Math.min(lots, parameter.maximum - parameter.minimum + 1);
  const draw = button(
    { "aria-label": `Random ${parameter.name}` },
    () => channel.set(parameter.minimum + Math.floor(Math.random() * count)),
    icon("M2.5 2.5h11v11h-11zM5.5 5.5h.1M8 8h.1M10.5 10.5h.1"),
    "Random",
  );
  return html("div", { class: "row lottery" }, legend(parameter.label), draw, field(channel));
}

/**
 * One fader for each octave, up to 16 kHz.
 * @param {Parameter} parameter
 * @param {Context} context
 */
export function bands(parameter, context) {
  const count = parameter.types.length;
  const columns = Array.from({ length: count }, (_, index) => {
    const hz = Math.floor(16000 / 2 ** (count - 1 - index));
    const band = bandOf(parameter, index, hz);
    const channel = channelOf(band, context);
    const column = html(
      "div",
      { class: "row fader band" },
      legend(hz < 1000 ? String(hz) : `${hz / 1000}k`),
      track(band, channel, gearings.fader, context),
      field(channel, (text) => String(parseFloat(text))),
    );
    const { label, address, help } = band;
    return pickable(column, { label, address, help: () => help }, context);
  });
  const name = `Reset ${parameter.label.toLowerCase()}`;
  const resetKey = button({ "aria-label": name }, () => reset(parameter, context), "Reset");
  return html(
    "div",
    { class: "bands" },
    legend(parameter.label),
    pickable(resetKey, { label: name, help: () => "Makes all ten octaves neutral" }, context),
    html("div", { class: "columns" }, ...columns),
  );
}
