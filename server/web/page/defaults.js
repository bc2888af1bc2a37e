// What a control is reset to.

import { get } from "./http.js";
import { tell } from "./notice.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/**
 * Resets all of a parameter's numbers, or only one band.
 * @param {Parameter} parameter
 * @param {Context} context
 * @param {number} [band]
 */
export async function reset({ name, address, label }, { mirror, signal }, band) {
  try {
    /** @type {number[]} */
    const numbers = (await (await get("/server/defaults", signal)).json())[name];
    const kept = mirror.values(address);
    mirror.set(address, ...(band === undefined ? numbers : kept.with(band, numbers[band])));
  } catch {
    if (!signal.aborted) tell(`${label} could not be reset`);
  }
}
