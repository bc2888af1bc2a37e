// A parameter's value as a label, as typed words and as a position along its control.

/** @import { Parameter } from "./tree.js" */

/** @param {Parameter} parameter */
export const isWhole = ({ types }) => types === "i";
/** @param {Parameter} parameter */
const isRatio = (parameter) => parameter.unit === "" && !isWhole(parameter);

/** @param {number} number */
export const threeDigits = (number) => Number(number.toPrecision(3));

/** @param {number} seconds */
export const timeText = (seconds) =>
  seconds < 1 ? `${threeDigits(1000 * seconds)} ms` : `${threeDigits(seconds)} s`;

/**
 * The daemon's own label, except that a bare ratio gets a sign.
 * @param {Parameter} parameter
 * @param {number} value
 * @param {string} label
 */
export function shownText(parameter, value, label) {
  // The label of a parameter with bands is that of all ten.
  if (!isRatio(parameter)) {
    return parameter.types.length > 1 ? `${threeDigits(value)} ${parameter.unit}` : label;
  }
  return parameter.maximum === 1 ? `${threeDigits(100 * value)} %` : `${threeDigits(value)} ×`;
}

/**
 * The daemon reads the units. This adds the one that a bare number was surely meant in.
 * @param {Parameter} parameter
 * @param {string} typed
 */
export function meantText(parameter, typed) {
  const text = typed.trim().replace(/\s*[×x]$/, "");
  const isShare = isRatio(parameter) && parameter.maximum === 1;
  // The daemon takes no unit among ten numbers.
  if (parameter.types.length > 1) {
    const bare = text.replace(isShare ? /\s*%$/ : /\s*dB$/i, "");
    return isShare && /^[\d.]+$/.test(bare) ? String(Number(bare) / 100) : bare;
  }
  if (!/^[\d.]+$/.test(text)) return text;
  if (isShare) return `${text} %`;
  const isKilohertz = parameter.minimum >= 1000 && Number(text) < 100;
  return parameter.unit === "Hz" && isKilohertz ? `${text} kHz` : text;
}

/**
 * From 0 to 1. Whole numbers are spaced evenly, so that each key press reaches the next.
 * @param {Parameter} parameter
 * @param {number} value
 */
export function positionOf(parameter, value) {
  const { minimum, maximum } = parameter;
  return parameter.isLogarithmic && !isWhole(parameter)
    ? Math.log(value / minimum) / Math.log(maximum / minimum)
    : (value - minimum) / (maximum - minimum);
}

/**
 * @param {Parameter} parameter
 * @param {number} position
 */
export function valueAt(parameter, position) {
  const { minimum, maximum } = parameter;
  const linear = minimum + position * (maximum - minimum);
  if (isWhole(parameter)) return Math.round(linear);
  const exact = parameter.isLogarithmic ? minimum * (maximum / minimum) ** position : linear;
  return threeDigits(Number(exact.toFixed(parameter.unit === "dB" ? 1 : 4)));
}
