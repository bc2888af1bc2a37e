// What a control is reset to.

import { get } from "./http.js";
import { tell } from "./notice.js";

/** @import { Context } from "./mirror.js" */
/** @import { Parameter } from "./tree.js" */

/**
 * @param {Parameter} parameter
 * @param {Context} context
 */
export async function reset({ name, address, label, band }, { mirror, signal }) {
  try {
    /** @type {number[]} */
    const numbers = (await (await get("/server/defaults", signal)).json())[name];
    await mirror.set(address, ...(band === undefined ? numbers : [numbers[band]]));
  } catch {
    if (!signal.aborted) tell(`${label} could not be reset`);
  }
}
