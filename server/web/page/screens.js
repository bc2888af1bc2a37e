// The two screens. They ask the daemon for new plots after a change, while the page is visible.

import { decayChart, responseChart } from "./charts.js";
import { html, svg } from "./dom.js";
import { get, pause } from "./http.js";
import { pickable } from "./picker.js";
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
 * @property {string} label
 * @property {string} help
 * @property {(plots: Plots) => Record<string, string>} traces What is drawn, by its class.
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
    label: "Impulse response",
    help: "The reverb’s answer to a click. Its echo density is near 0 for single echoes and 1 for a smooth wash, which it becomes at the mixing time",
    traces: ({ reflections }) => ({
      ...(reflections ? { early: "Reflections", late: "Tail" } : { late: "Impulse response" }),
      echoes: "Echo density",
    }),
    figure: "Mixing time",
    read: mixingTime,
    describe: (plots) =>
      `${plots.reflections ? "Reflections, tail" : "Impulse response"} and echo density. Mixing time: ${mixingTime(plots)}.`,
    draw: responseChart,
  },
  {
    name: "decay",
    label: "Decay time",
    help: "How long each frequency takes to fall by 60 dB. The curve is the design, and the dots are measured on the response",
    traces: () => ({ designed: "Designed", measured: "Measured" }),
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
  const traces = html("span", { class: "traces", "aria-hidden": "true" });
  const element = html(
    "figure",
    { class: `screen glass ${design.name}` },
    html(
      "figcaption",
      {},
      traces,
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
    traces.replaceChildren(
      ...Object.entries(design.traces(plots)).map(([name, text]) =>
        html("span", { class: name }, text),
      ),
    );
    value.textContent = design.read(plots);
    value.classList.toggle("words", value.textContent.length > 12);
    chart.setAttribute("aria-label", design.describe(plots));
    chart.replaceChildren(...design.draw(plots, frame.getBoundingClientRect()));
  }
  const observer = new ResizeObserver(() => show(shown));
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  const slot = pickable(element, { label: design.label, help: () => design.help }, { signal });
  return { element, slot, show };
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
  return both.map(({ slot }) => slot);
}
