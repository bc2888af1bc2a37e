// Reads a typed number. Over OSC the daemon would clamp a slip to the end of the range, and play
// that, so the page has to refuse it.

import { isShare, isWhole, threeDigits } from "./units.js";

/** @import { Parameter } from "./tree.js" */

/**
 * For each unit, the others that may be typed, and how many of the first they are.
 * @type {Record<string, Record<string, number>>}
 */
const conversions = {
  s: { ms: 1e-3, sec: 1 },
  ms: { s: 1e3 },
  Hz: { khz: 1e3, k: 1e3 },
  m: { cm: 1e-2 },
  "": { "%": 1e-2, x: 1, "×": 1 },
};

/**
 * A bare number is in the unit that the field shows. Not a number, if the unit is unknown.
 * @param {Parameter} parameter
 * @param {number} number
 * @param {string} written
 */
function factorOf(parameter, number, written) {
  const { unit, minimum } = parameter;
  if (written) return written === unit.toLowerCase() ? 1 : Number(conversions[unit]?.[written]);
  if (isShare(parameter)) return 1e-2;
  return unit === "Hz" && minimum >= 1000 && number < 100 ? 1e3 : 1;
}

/** @param {Parameter} parameter */
export function rangeText(parameter) {
  const { minimum, maximum, unit } = parameter;
  if (isShare(parameter)) return `${threeDigits(100 * minimum)} to ${threeDigits(100 * maximum)} %`;
  const kind = isWhole(parameter) ? "a whole number from " : "";
  return `${kind}${minimum} to ${maximum} ${unit}`.trim();
}

/**
 * Gives what to send, or else why nothing is sent.
 * @param {Parameter} parameter
 * @param {string} typed
 * @returns {{value: number | string} | {refusal: string}}
 */
export function readTyped(parameter, typed) {
  const text = typed
    .trim()
    .toLowerCase()
    .replace(/^[-−–]\s*/, "-");
  // The daemon knows which parameters can be off, and refuses the others.
  if (text === "off") return { value: text };
  if (text.includes(",")) return { refusal: `needs a decimal point, not the comma in “${typed}”` };
  const [, digits, written = ""] = /^([+-]?[\d.]+)\s*(.*)$/.exec(text) ?? [];
  const number = Number(digits);
  const value = Number((number * factorOf(parameter, number, written)).toPrecision(12));
  const isInRange = value >= parameter.minimum && value <= parameter.maximum;
  return isInRange && (!isWhole(parameter) || Number.isInteger(value))
    ? { value }
    : { refusal: `is ${rangeText(parameter)}, not “${typed}”` };
}
