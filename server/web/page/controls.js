// Gives each parameter the control that suits its type, and dims those that have no effect.

import { html } from "./dom.js";
import { choiceKeys, matrixKeys, switchKey, triggerKey } from "./keys.js";
import { limitText, showLock } from "./lock.js";
import { pickable } from "./picker.js";
import { bands, fader, lottery } from "./slider.js";
import { isWhole } from "./units.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter, Reverb } from "./tree.js" */

const mostKeys = 8;
const mostFaderSteps = 1000;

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
function dimWhileUnused(element, parameter, reverb, { mirror, signal }) {
  const { help, appliesTo, unusedWhile } = parameter;
  const addresses = ["ffm", ...unusedWhile.map(([other]) => other)];
  mirror.watchAll(
    addresses.map((address) => `/${reverb.name}/${address}`),
    signal,
    (type, ...values) => {
      const [other, value] = unusedWhile.find(([, idle], index) => values[index] === idle) ?? [];
      const state = typeof value === "string" ? value : "off";
      let why = other ? `Not used while ${other} is ${state}. ` : "";
      if (appliesTo?.includes(String(type)) === false) why = `Not used by ${type}. `;
      element.classList.toggle("unused", why !== "");
      element.title = limitText(parameter) + why + help;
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
  if (parameter.types.length > 1) return showLock(bands(parameter, context), parameter, context);
  const element = showLock(skin(parameter, context), parameter, context);
  dimWhileUnused(element, parameter, reverb, context);
  if (parameter.name === "stages") element.append(stagesNote(parameter, context));
  const { label, address } = parameter;
  return pickable(element, { label, address, help: () => element.title }, context);
}
