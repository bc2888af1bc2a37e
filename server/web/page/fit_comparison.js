// A room against its fitted preset: the verdict, the mean errors, three charts, and every octave.

import { graticule, margin, scale, through } from "./charts.js";
import { capitalised, html, svg } from "./dom.js";
import { threeDigits } from "./units.js";

/** @import { Size, Ticks } from "./charts.js" */

/**
 * The answer of /server/fit.
 * @typedef {object} FitReport
 * @property {{match: boolean, off: string[], text: string}} verdict
 * @property {Figures} errors
 * @property {string[]} notes
 * @property {{centre_hz: number, room: Figures, result: Figures}[]} octaves
 * @property {{room: Curves, result: Curves}} curves
 * @property {string} preset
 */
/** @typedef {Record<string, number | null>} Figures */
/**
 * @typedef {object} Curves
 * @property {number} decay_step_s
 * @property {(number | null)[]} decay_db
 * @property {number} density_step_s
 * @property {(number | null)[]} density
 */
/** @typedef {[x: number, y: number | null][]} Points */

/** The room is drawn first and broader, so that it shows where the result lies on it. */
const sides = /** @type {const} */ (["room", "result"]);

const errorTiles = [
  { key: "t30_percent", name: "T30", unit: "%", digits: 1 },
  { key: "edt_percent", name: "EDT", unit: "%", digits: 1 },
  { key: "c80_db", name: "C80", unit: "dB", digits: 1 },
  { key: "level_db", name: "Level", unit: "dB", digits: 1 },
  { key: "coherence", name: "Coherence", unit: "", digits: 2 },
  { key: "density_rms", name: "Density", unit: "", digits: 2 },
];
const columns = [
  { key: "t30_s", name: "T30", unit: "s", digits: 2 },
  { key: "edt_s", name: "EDT", unit: "s", digits: 2 },
  { key: "c80_db", name: "C80", unit: "dB", digits: 1 },
  { key: "level_db", name: "Level", unit: "dB", digits: 1 },
  { key: "coherence", name: "Coherence", unit: "", digits: 2 },
];

/**
 * @param {number | null} value
 * @param {number} digits
 */
const figureText = (value, digits) =>
  value === null ? "–" : Number(value.toFixed(digits)).toFixed(digits).replace("-", "−");

/** @param {number} hz */
const hertzText = (hz) => (hz < 1000 ? String(hz) : `${hz / 1000}k`);

/**
 * Round numbers from 0 until `most` is covered. The last one carries the unit.
 * @param {number} most
 * @param {string} unit
 * @returns {Ticks}
 */
function ticksUpTo(most, unit) {
  const decade = 10 ** Math.floor(Math.log10(most / 5));
  const step = decade * ([1, 2, 5].find((factor) => 5 * factor * decade >= most) ?? 10);
  const steps = Math.ceil(most / step);
  return Array.from({ length: steps + 1 }, (_, n) => [
    n * step,
    `${threeDigits(n * step)}${n === steps ? unit : ""}`,
  ]);
}

/**
 * @typedef {object} Chart
 * @property {string} title
 * @property {Points[]} traces One for each side.
 * @property {Ticks} xTicks The first and the last are the ends of the axis.
 * @property {Ticks} yTicks
 */

/**
 * @param {Chart} chart
 * @param {Size} size
 */
function draw({ traces, xTicks, yTicks }, size) {
  const [[left, right], [low, high]] = [xTicks, yTicks].map((ticks) => [
    ticks[0][0],
    ticks[ticks.length - 1][0],
  ]);
  const x = scale(left, right, margin.left, size.width - margin.right);
  const y = scale(low, high, size.height - margin.bottom, margin.top);
  const lines = traces.map((points, side) => {
    const shown = points.flatMap(([at, value]) =>
      value === null || value < low || at > right ? [] : [[x(at), y(Math.min(value, high))]],
    );
    return svg("polyline", { class: sides[side], points: through(shown) });
  });
  return [graticule(size, x, xTicks, y, yTicks), ...lines];
}

/**
 * @param {FitReport} report
 * @returns {Chart[]}
 */
function chartsOf(report) {
  /**
   * @param {(number | null)[]} values
   * @param {number} step
   * @returns {Points}
   */
  const sampled = (values, step) => values.map((value, index) => [index * step, value]);
  const curves = sides.map((side) => report.curves[side]);
  const decays = curves.map((curve) => sampled(curve.decay_db, curve.decay_step_s));
  const times = sides.map((side) => report.octaves.map((octave) => octave[side].t30_s));
  const lastHeard = decays.flat().flatMap(([at, db]) => (db !== null && db >= -60 ? [at] : []));
  return [
    {
      title: "Decay",
      traces: decays,
      xTicks: ticksUpTo(Math.max(0.01, ...lastHeard), " s"),
      yTicks: [-60, -40, -20, 0].map((db) => [db, db < 0 ? figureText(db, 0) : "0 dB"]),
    },
    {
      title: "T30 by octave",
      traces: times.map((seconds) => sampled(seconds, 1)),
      xTicks: report.octaves.map((octave, index) => [index, hertzText(octave.centre_hz)]),
      yTicks: ticksUpTo(1.05 * Math.max(0.01, ...times.flat().map(Number)), " s"),
    },
    {
      title: "Echo density",
      traces: curves.map((curve) => sampled(curve.density, 1000 * curve.density_step_s)),
      xTicks: ticksUpTo(250, " ms"),
      yTicks: [0, 0.5, 1, 1.25].map((density) => [density, density > 1 ? "" : String(density)]),
    },
  ];
}

/**
 * @param {Chart} chart
 * @param {AbortSignal} signal
 */
function screenOf(chart, signal) {
  const picture = svg("svg", { role: "img", "aria-label": `${chart.title}: room and result` });
  const frame = html("div", { class: "chart" }, picture);
  const observer = new ResizeObserver(() =>
    picture.replaceChildren(...draw(chart, frame.getBoundingClientRect())),
  );
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  const caption = html(
    "figcaption",
    {},
    html("span", { class: "legend" }, chart.title),
    colourKey(),
  );
  return html("figure", { class: "screen glass" }, caption, frame);
}

const colourKey = () =>
  html(
    "span",
    { class: "sides" },
    ...sides.map((side) => html("span", { class: side }, capitalised(side), " ")),
  );

/** @param {FitReport} report */
function octaveTable({ octaves }) {
  const heads = [{ name: "", unit: "Hz" }, ...columns].map(({ name, unit }) =>
    html("th", { scope: "col" }, name, " ", html("small", {}, unit)),
  );
  const rows = octaves.map((octave) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, hertzText(octave.centre_hz)),
      ...columns.map(({ key, digits }) =>
        html(
          "td",
          {},
          ...sides.map((side) =>
            html("span", { class: side }, figureText(octave[side][key], digits), " "),
          ),
        ),
      ),
    ),
  );
  return html(
    "table",
    {},
    html("caption", {}, html("span", { class: "legend" }, "By octave"), colourKey()),
    html("thead", {}, html("tr", {}, ...heads)),
    html("tbody", {}, ...rows),
  );
}

/**
 * @param {FitReport} report
 * @param {AbortSignal} signal
 */
export function comparison(report, signal) {
  const tiles = errorTiles.map(({ key, name, unit, digits }) => {
    const error = report.errors[key];
    const amount = [figureText(error, digits), html("small", {}, error === null ? "" : ` ${unit}`)];
    const marks = { class: report.verdict.off.includes(key) ? "problem" : "" };
    return html("div", marks, html("dt", {}, name), html("dd", {}, ...amount));
  });
  const { match, text } = report.verdict;
  return [
    html("p", { class: match ? "verdict" : "verdict problem" }, text),
    html(
      "section",
      { class: "errors glass" },
      html("h3", { class: "legend" }, "Mean difference from the room"),
      html("dl", {}, ...tiles),
    ),
    html("ul", {}, ...report.notes.map((note) => html("li", {}, note))),
    html("div", { class: "charts" }, ...chartsOf(report).map((chart) => screenOf(chart, signal))),
    html("div", { class: "octaves glass" }, octaveTable(report)),
  ];
}
