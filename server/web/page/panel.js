// One reverb's front panel. What a performer needs has a place of its own, at the top. The rest goes
// where the daemon's tree groups it.

import { auditionKey } from "./audition.js";
import { control } from "./controls.js";
import { button, html } from "./dom.js";
import { dropHint } from "./preset_files.js";
import { presetBar, saveKey } from "./presets.js";
import { screens } from "./screens.js";
import { knob } from "./slider.js";
import { scenesHash } from "./tabs.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter, Reverb } from "./tree.js" */

/** In this order, three columns of modules come out alike in height. Other groups follow. */
const usualGroups = ["Reflections", "Decay", "Tone", "Space", "Dynamics", "Output", "Matrix"];

/** The group that a narrow screen shows, which outlasts a change of reverb. */
let openGroup = "";

/**
 * A narrow screen has a key for each group, and shows at most one.
 * @param {Map<string, HTMLElement[]>} groups
 */
function groupKeys(groups) {
  const keys = [...groups.keys()].map((title) =>
    button({}, () => show(title === openGroup ? "" : title), title),
  );
  /** @param {string} wanted */
  function show(wanted) {
    openGroup = wanted;
    [...groups].forEach(([title, parts], index) => {
      keys[index].setAttribute("aria-expanded", String(title === wanted));
      for (const part of parts) part.classList.toggle("folded", title !== wanted);
    });
  }
  show(openGroup);
  const scenes = button({ class: "key to-scenes" }, () => (location.hash = scenesHash), "Scenes");
  return html("nav", { class: "groups", "aria-label": "More controls" }, ...keys, scenes);
}

/**
 * @param {Reverb} reverb
 * @param {Context} context
 */
export function panelParts(reverb, context) {
  const left = new Set(reverb.parameters);
  /**
   * @param {(parameter: Parameter) => boolean} belongs
   * @param {typeof knob} [skin]
   */
  const take = (belongs, skin) =>
    [...left].filter(belongs).map((parameter) => {
      left.delete(parameter);
      return control(parameter, reverb, context, skin);
    });
  /**
   * @param {string[]} names
   * @param {typeof knob} [skin]
   */
  const named = (names, skin) =>
    names.flatMap((wanted) => take(({ name }) => name === wanted, skin));
  /** @param {string} wanted */
  const trigger = (wanted) =>
    reverb.triggers
      .filter(({ name }) => name === wanted)
      .map((found) => control(found, reverb, context));

  const deck = html(
    "div",
    { class: "deck" },
    presetBar(reverb.name, context),
    html(
      "div",
      { class: "actions" },
      ...trigger("undo"),
      saveKey(reverb.name, context),
      auditionKey(reverb.name, context),
    ),
    html("div", { class: "knobs" }, ...named(["decay", "size", "mix", "gain"], knob)),
    html(
      "div",
      { class: "actions live" },
      ...trigger("clear"),
      ...named(["freeze", "bypass", "mute"]),
    ),
  );
  const matrix = html("div", { class: "matrix" }, ...named(["ffm"]));
  const outputKeys = [
    html("div", { class: "actions" }, ...take(({ types }) => types === "T")),
    // It goes to the PA, so it stands far from Audition.
    html(
      "div",
      { class: "test" },
      html("span", { class: "legend" }, "A test click, at the outputs"),
      ...trigger("impulse"),
    ),
  ];

  /** @type {Map<string, HTMLElement[]>} */
  const groups = new Map();
  const titles = new Set([...usualGroups, ...[...left].map(({ group }) => group)]);
  const modules = [...titles].map((title) => {
    const module = html(
      "section",
      { class: "module", "aria-label": title },
      html("h2", {}, title),
      ...take(({ group }) => group === title),
      ...(title === "Output" ? outputKeys : []),
    );
    groups.set(title, title === "Matrix" ? [matrix, module] : [module]);
    return module;
  });

  return [
    deck,
    groupKeys(groups),
    matrix,
    html("div", { class: "modules" }, ...modules),
    html("div", { class: "screens" }, ...screens(reverb, context), dropHint()),
  ];
}
