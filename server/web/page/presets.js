// The preset's name with its edited mark, and the keys that step, choose and save.

import { choosePreset } from "./chooser.js";
import { button, folded, html, icon } from "./dom.js";
import { tell } from "./notice.js";
import { pickable } from "./picker.js";
import { ask } from "./question.js";

/** @import { Context } from "./mirror.js" */

/**
 * @param {string} reverb
 * @param {Context} context
 */
export function saveKey(reverb, context) {
  const { mirror, signal } = context;
  /** @param {string} name */
  const isTaken = (name) =>
    mirror
      .values(`/${reverb}/preset?RANGE`)
      .some((other) => folded(String(other)) === folded(name));
  /** @type {import("./question.js").Question} */
  const question = {
    title: "Save a preset",
    name: "",
    verb: (name) => (isTaken(name) ? "Replace" : "Save"),
    async act(name) {
      const refusal = await mirror.command(`/${reverb}/save`, name);
      if (!refusal) tell(`Saved “${name}”`);
      return refusal;
    },
  };
  return pickable(
    button({ "aria-haspopup": "dialog" }, () => ask(question, signal), "Save"),
    { label: "Save", help: () => "Stores the sound as a preset of your own" },
    context,
  );
}

/**
 * @param {string} reverb
 * @param {Context} context
 */
export function presetBar(reverb, context) {
  const { mirror, signal } = context;
  const address = `/${reverb}/preset`;
  /** @param {number} steps */
  const step = (steps) => mirror.command(`/${reverb}/step/preset`, steps).then(tell);

  const name = html("bdi", { class: "name" });
  const edited = html("span", { class: "edited" }, "edited");
  mirror.watch(address, signal, (value) => (name.textContent = String(value)));
  mirror.watch(`/status/${reverb}/edited`, signal, (isEdited) => (edited.hidden = !isEdited));
  const bar = html(
    "div",
    { class: "presets", role: "group", "aria-label": "Presets" },
    button({ "aria-label": "Previous preset" }, () => step(-1), icon("M10 3L5 8l5 5")),
    button(
      { class: "glass", "aria-haspopup": "dialog" },
      () => choosePreset(reverb, context),
      html("span", { class: "legend" }, "Preset"),
      " ",
      name,
      " ",
      edited,
      icon("M4 6l4 4 4-4"),
    ),
    button({ "aria-label": "Next preset" }, () => step(1), icon("M6 3l5 5-5 5")),
  );
  const help = () =>
    "Press the name for the list. The arrows follow the set list, if there is one. " +
    "“Edited” shows while the sound differs from the preset";
  return pickable(bar, { label: "Preset", address, help }, context);
}
