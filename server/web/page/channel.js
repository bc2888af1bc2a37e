// Connects one number of a parameter to a control.

import { reset } from "./defaults.js";
import { meantText, shownText } from "./units.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/**
 * One number that a control shows and changes: a parameter, or one band of it.
 * @typedef {object} Channel
 * @property {string} label
 * @property {(show: (value: number, text: string) => void) => void} watch
 * @property {(value: number) => void} set
 * @property {() => void} reset
 * @property {(text: string) => Promise<string>} type Ends with the refusal, if any.
 */

/**
 * @param {Parameter} parameter
 * @param {Context} context
 * @param {number} index
 * @param {string} label
 * @returns {Channel}
 */
export function channelOf(parameter, context, index = 0, label = parameter.label) {
  const { mirror, signal } = context;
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
    reset: () => reset(parameter, context, index),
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
