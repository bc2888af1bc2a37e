// Connects one number of a parameter to a control.

import { reset } from "./defaults.js";
import { readTyped } from "./typed.js";
import { shownText } from "./units.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/**
 * One number that a control shows and changes: a parameter, or one band of it.
 * @typedef {object} Channel
 * @property {string} label
 * @property {(show: (value: number, text: string) => void) => void} watch
 * @property {() => boolean} isAwaited Whether the daemon has yet to answer a set.
 * @property {(value: number) => void} set
 * @property {() => Promise<void>} reset
 * @property {(text: string) => Promise<string>} type Ends with a sentence, unless all went well.
 */

/**
 * @param {Parameter} parameter
 * @param {Context} context
 * @returns {Channel}
 */
export function channelOf(parameter, context) {
  const { mirror, signal } = context;
  const { address, textAddress, label } = parameter;
  return {
    label,
    watch: (show) =>
      mirror.watchAll([address, textAddress], signal, (value, text) =>
        show(Number(value), shownText(parameter, Number(value), String(text))),
      ),
    isAwaited: () => mirror.isAwaited(address),
    set: (value) => mirror.set(address, value),
    reset: () => reset(parameter, context),
    async type(text) {
      const typed = readTyped(parameter, text);
      if ("refusal" in typed) return `${label} ${typed.refusal}`;
      const refusal = await mirror.change(address, typed.value);
      // How far density reaches depends on other parameters.
      const miss = Math.abs(Number(mirror.values(address)[0]) / Number(typed.value) - 1);
      return refusal || (miss > 1e-3 ? `${label} got as near to “${text}” as it can` : "");
    },
  };
}
