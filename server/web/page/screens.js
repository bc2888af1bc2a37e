// The two screens. They ask the daemon for new plots after a change, while the page is visible.

import { decayChart, responseChart } from "./charts.js";
import { html, svg } from "./dom.js";
import { get, pause } from "./http.js";
import { timeText } from "./units.js";

/** @import { Plots, Size } from "./charts.js" */
/** @import { Context } from "./mirror.js" */
/** @import { Reverb } from "./tree.js" */

/** Keeps a dragged knob well within the route's rate limit. */
const restMilliseconds = 150;
const retryMilliseconds = 1500;

/**
 * @typedef {object} Design
 * @property {string} name
 * @property {[string, string]} traces What is drawn in each of the two colours.
 * @property {string} figure
 * @property {(plots: Plots) => string} read The figure's value.
 * @property {(plots: Plots) => string} describe The picture, in words.
 * @property {(plots: Plots, size: Size) => Element[]} draw
 */

/**
 * @param {Plots} plots
 * @param {number} hz
 */
function decayAt({ designed_decay: { hz: frequencies, t60_s: seconds } }, hz) {
  return timeText(seconds[frequencies.findLastIndex((frequency) => frequency <= hz)]);
}

/** @param {Plots} plots */
function mixingTime({ mixing_time_s: seconds, complete }) {
  // The measure's window is 21 ms long, so it can't tell such short times apart.
  if (seconds !== null) return seconds < 0.01 ? "dense from the first arrival" : timeText(seconds);
  return complete ? "> 1 s" : "unknown";
}

/** @type {Design[]} */
const designs = [
  {
    name: "response",
    traces: ["Impulse response", "Echo density"],
    figure: "Mixing time",
    read: mixingTime,
    describe: (plots) => `Impulse response and echo density. Mixing time: ${mixingTime(plots)}.`,
    draw: responseChart,
  },
  {
    name: "decay",
    traces: ["Designed", "Measured"],
    figure: "T60 at 1 kHz",
    read: (plots) => decayAt(plots, 1000),
    describe: (plots) =>
      `T60 against frequency: ${[125, 1000, 8000]
        .filter((hz) => plots.designed_decay.hz.some((top) => top > hz))
        .map((hz) => `${decayAt(plots, hz)} at ${hz} Hz`)
        .join(", ")}.`,
    draw: decayChart,
  },
];

/**
 * @param {Design} design
 * @param {AbortSignal} signal
 */
function screen(design, signal) {
  const value = html("span", { class: "value" }, "–");
  const chart = svg("svg", { role: "img", "aria-label": "Not drawn yet" });
  const frame = html("div", { class: "chart" }, chart);
  const traces = design.traces.map((trace) => html("span", {}, trace));
  const element = html(
    "figure",
    { class: `screen glass ${design.name}` },
    html(
      "figcaption",
      {},
      html("span", { class: "traces", "aria-hidden": "true" }, ...traces),
      html(
        "span",
        { class: "figure" },
        html("span", { class: "legend" }, design.figure),
        " ",
        value,
      ),
    ),
    frame,
  );

  /** @type {Plots | null} */
  let shown = null;
  /** @param {Plots | null} plots */
  function show(plots) {
    shown = plots;
    if (!plots) return;
    value.textContent = design.read(plots);
    value.classList.toggle("words", value.textContent.length > 12);
    chart.setAttribute("aria-label", design.describe(plots));
    chart.replaceChildren(...design.draw(plots, frame.getBoundingClientRect()));
  }
  const observer = new ResizeObserver(() => show(shown));
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  return { element, show };
}

/**
 * @param {Reverb} reverb
 * @param {Context} context
 */
export function screens(reverb, { mirror, signal }) {
  const both = designs.map((design) => screen(design, signal));
  let isStale = true;
  let isAsking = false;

  async function refresh() {
    if (isAsking) return;
    isAsking = true;
    // One change may come as many values.
    await pause(restMilliseconds / 5);
    while (isStale && !document.hidden && !signal.aborted) {
      isStale = false;
      const plots = await get(`/server/plots?reverb=${reverb.name}`, signal)
        .then((response) => response.json())
        .catch(() => null);
      for (const { element, show } of both) {
        element.setAttribute("aria-busy", String(!plots));
        if (plots) show(plots);
      }
      isStale ||= !plots;
      await pause(plots ? restMilliseconds : retryMilliseconds);
    }
    isAsking = false;
  }

  // A label comes only once the daemon has the new value, even to the page that set it.
  const labels = reverb.parameters
    .filter(({ isInPreset }) => isInPreset)
    .map(({ textAddress }) => textAddress);
  for (const address of [...labels, "/status/sample_rate"]) {
    mirror.watch(address, signal, () => {
      isStale = true;
      refresh();
    });
  }
  document.addEventListener("visibilitychange", refresh, { signal });
  return both.map(({ element }) => element);
}
