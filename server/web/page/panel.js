// One reverb's front panel. A few parameters have places of their own; the rest go where the
// daemon's tree groups them, each with the control that suits its type.

import { auditionKey } from "./audition.js";
import { html } from "./dom.js";
import { choiceKeys, matrixKeys, switchKey, triggerKey } from "./keys.js";
import { presetBar } from "./presets.js";
import { screens } from "./screens.js";
import { bands, fader, knob, lottery } from "./slider.js";
import { isWhole } from "./units.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter, Reverb } from "./tree.js" */

const knobNames = ["decay", "size", "mix"];
const mostKeys = 8;
const mostFaderSteps = 1000;

/** @param {Parameter} parameter */
function controlFor(parameter) {
  const { name, types, choices, minimum, maximum } = parameter;
  if (name === "ffm") return matrixKeys;
  if (knobNames.includes(name)) return knob;
  if (types === "T") return switchKey;
  if (types.length > 1) return bands;
  if (choices.length > 0 || (isWhole(parameter) && maximum - minimum < mostKeys)) return choiceKeys;
  return isWhole(parameter) && maximum - minimum > mostFaderSteps ? lottery : fader;
}

/**
 * Says so when fewer stages are sounding than were asked for.
 * @param {Parameter} stages
 * @param {Reverb} reverb
 * @param {Context} context
 */
function stagesNote(stages, reverb, { mirror, signal }) {
  const note = html("span", { class: "note" });
  const addresses = [stages.address, `/status/${reverb.name}/stages`];
  const update = () => {
    const [asked, sounding] = addresses.map((address) => Number(mirror.values(address)[0]));
    note.textContent = sounding > 0 && sounding < asked ? `${sounding} in use` : "";
  };
  for (const address of addresses) mirror.watch(address, signal, update);
  return note;
}

/**
 * A control that the matrix type doesn't use is dimmed, but still works: its value is kept.
 * @param {Parameter} parameter
 * @param {Reverb} reverb
 * @param {Context} context
 */
function control(parameter, reverb, context) {
  const element = controlFor(parameter)(parameter, context);
  context.mirror.watch(`/${reverb.name}/ffm`, context.signal, (type) => {
    const applies = parameter.appliesTo.includes(String(type));
    element.classList.toggle("unused", !applies);
    element.title = applies ? parameter.help : `Not used by ${type}. ${parameter.help}`;
    for (const part of element.querySelectorAll(
      "[type=range], [role=radiogroup], .lottery input",
    )) {
      part.setAttribute("aria-description", element.title);
    }
  });
  if (parameter.name === "stages") element.append(stagesNote(parameter, reverb, context));
  return element;
}

/**
 * @param {Reverb} reverb
 * @param {Context} context
 */
export function panelParts(reverb, context) {
  const left = new Set(reverb.parameters);
  /** @param {(parameter: Parameter) => boolean} belongs */
  const take = (belongs) =>
    [...left].filter(belongs).map((parameter) => {
      left.delete(parameter);
      return control(parameter, reverb, context);
    });

  const matrix = take(({ name }) => name === "ffm");
  const knobs = knobNames.flatMap((wanted) => take(({ name }) => name === wanted));
  const switches = take(({ types }) => types === "T");
  const triggers = reverb.triggers.map((trigger) => triggerKey(trigger, context));
  const [response, decay] = screens(reverb, context);
  const titles = [...left].map(({ group }) => group);
  /** @param {string} title */
  const countIn = (title) => titles.filter((other) => other === title).length;
  // The long ones first, so that those that stand side by side are alike in height.
  const groups = [...new Set(titles)]
    .sort((a, b) => countIn(b) - countIn(a))
    .map((title) =>
      html(
        "section",
        { class: "module", "aria-label": title },
        html("h2", {}, title),
        ...take(({ group }) => group === title),
      ),
    );

  return [
    html(
      "div",
      { class: "deck" },
      presetBar(reverb.name, context),
      ...matrix,
      response,
      html("div", { class: "knobs" }, ...knobs),
      html(
        "div",
        { class: "actions" },
        auditionKey(reverb.name, context),
        ...triggers,
        ...switches,
      ),
      decay,
    ),
    html("div", { class: "modules" }, ...groups),
  ];
}
