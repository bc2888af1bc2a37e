// The preset's name with its edited mark, and the keys that step, choose and save.

import { choosePreset } from "./chooser.js";
import { button, html, icon } from "./dom.js";
import { presetNamed, presets } from "./library.js";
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
  /** @type {import("./question.js").Question} */
  const question = {
    title: "Save a preset",
    name: "",
    verb: (name) => (presetNamed(name) ? "Replace" : "Save"),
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
 * Goes along the set list, or else along the page's own list. Ends with the refusal, if any.
 * @param {string} reverb
 * @param {1 | -1} direction
 * @param {Context} context
 */
async function stepPreset(reverb, direction, { mirror, signal }) {
  const address = `/${reverb}/preset`;
  if (signal.aborted) return "";
  if (mirror.values(`/status/${reverb}/setlist_length`)[0]) {
    return mirror.command(`/${reverb}/step/preset`, direction);
  }
  const names = (direction > 0 ? presets : presets.toReversed()).map(({ name }) => name);
  const next = names.indexOf(String(mirror.values(address)[0])) + 1;
  let refusal = "";
  // One that this reverb can't play must not bar the way.
  for (const name of [...names.slice(next), ...names.slice(0, next)]) {
    refusal = await mirror.change(address, name);
    if (!refusal || signal.aborted) break;
  }
  return refusal;
}

/**
 * @param {string} reverb
 * @param {Context} context
 */
export function presetBar(reverb, context) {
  const { mirror, signal } = context;
  const address = `/${reverb}/preset`;
  // Each step starts from where the one before has ended.
  let steps = Promise.resolve();
  /** @param {1 | -1} direction */
  const step = (direction) =>
    (steps = steps.then(() => stepPreset(reverb, direction, context)).then(tell));

  const name = html("bdi", { class: "name" });
  const edited = html("span", { class: "edited" }, "edited");
  mirror.watch(address, signal, (value) => (name.textContent = String(value)));
  mirror.watch(`/status/${reverb}/edited`, signal, (isEdited) => (edited.hidden = !isEdited));
  const place = html("span", { class: "place" });
  const setList = ["place", "length"].map((field) => `/status/${reverb}/setlist_${field}`);
  mirror.watchAll(setList, signal, (at, length) => {
    place.textContent = length ? `${at || "–"} of ${length}` : "";
  });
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
      " ",
      place,
      icon("M4 6l4 4 4-4"),
    ),
    button({ "aria-label": "Next preset" }, () => step(1), icon("M6 3l5 5-5 5")),
  );
  const help = () =>
    "Press the name for the list. The arrows follow the set list, or else that list. " +
    "“Edited” shows while the sound differs from the preset";
  return pickable(bar, { label: "Preset", address, help }, context);
}
