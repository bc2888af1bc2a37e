// A parameter's value as a label, and as a position along its control.

/** @import { Parameter } from "./tree.js" */

/** @param {Parameter} parameter */
export const isWhole = ({ types }) => types === "i";
/** @param {Parameter} parameter */
const isRatio = (parameter) => parameter.unit === "" && !isWhole(parameter);
/**
 * A ratio that is shown in per cent.
 * @param {Parameter} parameter
 */
export const isShare = (parameter) => isRatio(parameter) && parameter.fullMaximum <= 1;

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
  if (isShare(parameter)) return `${threeDigits(100 * value)} %`;
  if (isRatio(parameter)) return `${threeDigits(value)} ×`;
  // The label of a parameter with bands is that of all ten.
  return parameter.types.length > 1 ? `${Number(value.toFixed(1))} ${parameter.unit}` : label;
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
