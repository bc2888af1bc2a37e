// Draws the daemon's plots as SVG, at the size of the screen that shows them.

import { svg } from "./dom.js";
import { threeDigits } from "./units.js";

/**
 * The answer of /server/plots.
 * @typedef {object} Plots
 * @property {boolean} complete
 * @property {number | null} mixing_time_s
 * @property {Waveform} response
 * @property {Waveform | null} reflections
 * @property {Waveform | null} tail
 * @property {{step_s: number, density: number[]}} echo_density
 * @property {{hz: number[], t60_s: number[]}} designed_decay
 * @property {{hz: number[], t60_s: (number | null)[]}} measured_decay
 */
/** @typedef {{step_s: number, lowest: number[], highest: number[]}} Waveform */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {(value: number) => number} Scale */
/** @typedef {[value: number, label: string][]} Ticks */

const margin = { left: 34, right: 12, top: 6, bottom: 20 };

/**
 * @param {number} low
 * @param {number} high
 * @param {number} from
 * @param {number} to
 * @param {Scale} warp
 * @returns {Scale}
 */
const scale =
  (low, high, from, to, warp = (value) => value) =>
  (value) =>
    from + ((to - from) * (warp(value) - warp(low))) / (warp(high) - warp(low));

/** @param {number[][]} points */
const through = (points) => points.map((point) => point.map((at) => at.toFixed(1))).join(" ");

/**
 * @param {Size} size
 * @param {Scale} x
 * @param {Ticks} xTicks
 * @param {Scale} y
 * @param {Ticks} yTicks
 */
function graticule({ width, height }, x, xTicks, y, yTicks) {
  const right = width - margin.right;
  const uprights = xTicks.flatMap(([value, label]) => [
    svg("path", { d: `M${Math.round(x(value)) + 0.5} ${margin.top}V${height - margin.bottom}` }),
    svg("text", { x: Math.min(x(value), right - 2.9 * label.length + 4), y: height - 6 }, label),
  ]);
  const levels = yTicks.flatMap(([value, label]) => [
    svg("path", { d: `M${margin.left} ${Math.round(y(value)) + 0.5}H${right}` }),
    svg("text", { class: "left", x: margin.left - 5, y: y(value) + 3.5 }, label),
  ]);
  return svg("g", { class: "graticule" }, ...uprights, ...levels);
}

/**
 * The start of the impulse response, with its reflections in a colour of their own, under its
 * echo density.
 * @param {Plots} plots
 * @param {Size} size
 */
export function responseChart(plots, size) {
  const { response, reflections, tail, echo_density: echoes, mixing_time_s: mixing } = plots;
  const floor = size.height - margin.bottom;
  const [seconds, tick] = mixing === null || mixing > 0.56 ? [1, 200] : [0.6, 100];
  const x = scale(0, seconds, margin.left, size.width - margin.right);
  const densityY = scale(0, 1.25, floor, margin.top);
  // On a linear scale, one loud first echo would flatten all the rest.
  const sampleY = scale(
    -1,
    1,
    floor,
    densityY(0.88),
    (sample) => Math.sign(sample) * Math.abs(sample) ** 0.7,
  );

  /**
   * @param {string} name
   * @param {Waveform} waveform
   */
  function bars(name, { step_s: step, lowest, highest }) {
    const strokes = highest.slice(0, seconds / step).map((high, column) => {
      const [top, bottom] = [high, lowest[column]].map((sample) => sampleY(sample).toFixed(1));
      return `M${x(column * step).toFixed(2)} ${top}V${bottom}`;
    });
    const width = Math.max(0.9, x(step) - x(0));
    return svg("path", { class: name, d: strokes.join(""), "stroke-width": width });
  }
  const curve = echoes.density
    .slice(0, seconds / echoes.step_s)
    .map((density, index) => [x(index * echoes.step_s), densityY(Math.min(density, 1.25))]);
  /** @type {Ticks} */
  const times = Array.from({ length: (1000 * seconds) / tick + 1 }, (_, n) => [
    (n * tick) / 1000,
    String(n * tick),
  ]);
  times[times.length - 1][1] += " ms";
  const parts = [
    graticule(size, x, times, densityY, [
      [0, "0"],
      [0.5, "0.5"],
      [1, "1"],
    ]),
    ...(reflections ? [bars("reflections", reflections)] : []),
    bars("wave", tail ?? response),
    svg("polyline", { class: "density", points: through(curve) }),
  ];
  if (mixing === null) return parts;
  return [...parts, svg("path", { class: "mark", d: `M${x(mixing)} ${margin.top}V${floor}` })];
}

/**
 * T60 against frequency: the design as a curve, and the measured octaves as dots.
 * @param {Plots} plots
 * @param {Size} size
 */
export function decayChart({ designed_decay: designed, measured_decay: measured }, size) {
  const floor = size.height - margin.bottom;
  const longest = 1.1 * Math.max(...designed.t60_s, ...measured.t60_s.map(Number));
  const decade = 10 ** Math.floor(Math.log10(longest / 4));
  const step = decade * ([1, 2, 5].find((factor) => 4 * factor * decade >= longest) ?? 10);
  const steps = Math.ceil(longest / step);
  const x = scale(20, 20480, margin.left, size.width - margin.right, Math.log);
  const y = scale(0, steps * step, floor, margin.top);

  /** @type {Ticks} */
  const times = Array.from({ length: steps + 1 }, (_, n) => [
    n * step,
    `${threeDigits(n * step)}${n ? " s" : ""}`,
  ]);
  /** @type {Ticks} */
  const frequencies = [
    [30, "30"],
    [100, "100"],
    [300, "300"],
    [1e3, "1k"],
    [3e3, "3k"],
    [1e4, "10 kHz"],
  ];
  const curve = designed.hz.map((hz, index) => [x(hz), y(designed.t60_s[index])]);
  const base = [
    [curve[curve.length - 1][0], floor],
    [curve[0][0], floor],
  ];
  const dots = measured.t60_s.flatMap((seconds, index) =>
    seconds === null
      ? []
      : [svg("circle", { class: "dot", cx: x(measured.hz[index]), cy: y(seconds), r: 3 })],
  );
  return [
    graticule(size, x, frequencies, y, times),
    svg("polygon", { class: "area", points: through([...curve, ...base]) }),
    svg("polyline", { class: "curve", points: through(curve) }),
    ...dots,
  ];
}

export { graticule, margin, scale, through };
