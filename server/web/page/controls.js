// Gives each parameter the control that suits its type, and dims those that have no effect.

import { html } from "./dom.js";
import { choiceKeys, matrixKeys, switchKey, triggerKey } from "./keys.js";
import { pickable } from "./picker.js";
import { bands, fader, lottery } from "./slider.js";
import { isWhole } from "./units.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter, Reverb } from "./tree.js" */

const mostKeys = 8;
const mostFaderSteps = 1000;

/**
 * Each row is the names that have no effect while a parameter has that label.
 * @type {[names: RegExp, parameter: string, label: string][]}
 */
const idleWhile = [
  [/^early_/, "early", "off"],
  [/^early_(?!type)/, "early_type", "recorded"],
  [/^duck_/, "duck", "0 dB"],
  [/^gate_/, "gate", "off"],
];

/** @param {Parameter} parameter */
function skinFor(parameter) {
  const { name, types, choices, minimum, maximum } = parameter;
  if (name === "ffm") return matrixKeys;
  if (types === "T") return switchKey;
  if (types === "N") return triggerKey;
  if (choices.length > 0 || (isWhole(parameter) && maximum - minimum < mostKeys)) return choiceKeys;
  return isWhole(parameter) && maximum - minimum > mostFaderSteps ? lottery : fader;
}

/**
 * Says so when fewer stages are sounding than were asked for.
 * @param {Parameter} stages
 * @param {Context} context
 */
function stagesNote({ address }, { mirror, signal }) {
  const note = html("span", { class: "note" });
  mirror.watchAll([address, `/status${address}`], signal, (...values) => {
    const [asked, sounding] = values.map(Number);
    note.textContent = sounding > 0 && sounding < asked ? `${sounding} in use` : "";
  });
  return note;
}

/**
 * A dimmed control still works, since its value is kept.
 * @param {HTMLElement} element
 * @param {Parameter} parameter
 * @param {Reverb} reverb
 * @param {Context} context
 */
function dimWhileUnused(element, { name, help, appliesTo }, reverb, { mirror, signal }) {
  const rules = idleWhile.filter(([names]) => names.test(name));
  const addresses = ["ffm", ...rules.map(([, other]) => `text/${other}`)];
  mirror.watchAll(
    addresses.map((address) => `/${reverb.name}/${address}`),
    signal,
    (type, ...labels) => {
      const idle = rules.find(([, , label], index) => labels[index] === label);
      let why = idle ? `Not used while ${idle[1]} is ${idle[2]}. ` : "";
      if (appliesTo?.includes(String(type)) === false) why = `Not used by ${type}. `;
      element.classList.toggle("unused", why !== "");
      element.title = why + help;
      for (const part of element.querySelectorAll(
        "[type=range], [role=radiogroup], .lottery input",
      )) {
        part.setAttribute("aria-description", element.title);
      }
    },
  );
}

/**
 * @param {Parameter} parameter
 * @param {Reverb} reverb
 * @param {Context} context
 * @param {(parameter: Parameter, context: Context) => HTMLElement} skin
 */
export function control(parameter, reverb, context, skin = skinFor(parameter)) {
  // Each band is picked by itself.
  if (parameter.types.length > 1) return bands(parameter, context);
  const element = skin(parameter, context);
  dimWhileUnused(element, parameter, reverb, context);
  if (parameter.name === "stages") element.append(stagesNote(parameter, context));
  const { label, address } = parameter;
  return pickable(element, { label, address, help: () => element.title }, context);
}
