// All the reverbs at a glance, each with what a mix needs.

import { control } from "./controls.js";
import { html } from "./dom.js";
import { presetBar } from "./presets.js";
import { meters } from "./status.js";

/** @import { Context } from "./mirror.js" */
/** @import { Reverb } from "./tree.js" */

/**
 * @param {Reverb} reverb
 * @param {Context} context
 */
function strip(reverb, context) {
  /** @param {string[]} names */
  const controls = (...names) =>
    reverb.parameters
      .filter(({ name }) => names.includes(name))
      .map((parameter) => control(parameter, reverb, context));
  return html(
    "section",
    { class: "strip", "aria-label": reverb.name },
    html("h2", {}, html("a", { href: `#${reverb.name}` }, reverb.name)),
    html("div", { class: "glass levels" }, meters(reverb.name, context)),
    presetBar(reverb.name, context),
    html("div", {}, ...controls("decay", "mix", "gain")),
    html("div", { class: "actions" }, ...controls("freeze", "bypass", "mute")),
  );
}

/**
 * @param {Reverb[]} reverbs
 * @param {Context} context
 */
export const overview = (reverbs, context) =>
  html("div", { class: "overview" }, ...reverbs.map((reverb) => strip(reverb, context)));
