// The meters, the load and the device's state, which stay in view.

import { html, legend } from "./dom.js";

/** @import { Context } from "./mirror.js" */

const lowestDecibels = -60;

/**
 * @param {string} label
 * @param {string} address
 * @param {Context} context
 */
function meter(label, address, { mirror, signal }) {
  const bar = html("span", {
    class: "bar",
    role: "meter",
    "aria-label": `${label}put level`,
    "aria-valuemin": lowestDecibels,
    "aria-valuemax": 0,
  });
  mirror.watch(address, signal, (level) => {
    const decibels = Math.min(0, Math.max(lowestDecibels, Math.round(Number(level))));
    bar.style.setProperty("--level", String(1 - decibels / lowestDecibels));
    bar.setAttribute("aria-valuenow", String(decibels));
    bar.setAttribute("aria-valuetext", decibels > lowestDecibels ? `${decibels} dB` : "silent");
  });
  return [legend(label), bar];
}

/**
 * @param {string} reverb
 * @param {Context} context
 */
export function statusParts(reverb, context) {
  const { mirror, signal } = context;

  /**
   * @param {string} label
   * @param {string[]} fields
   * @param {(...values: string[]) => [text: string, isAlarming: boolean]} describe
   */
  function reading(label, fields, describe) {
    const value = html("dd");
    const addresses = fields.map((field) => `/status/${field}`);
    const update = () => {
      const [text, isAlarming] = describe(
        ...addresses.map((address) => String(mirror.values(address)[0])),
      );
      if (value.textContent !== text) value.textContent = text;
      value.classList.toggle("alarm", isAlarming);
    };
    for (const address of addresses) mirror.watch(address, signal, update);
    return html(
      "div",
      { class: label.toLowerCase() },
      html("dt", { class: "legend" }, label),
      value,
    );
  }

  const limiter = html("span", { class: "legend limiter", role: "img" }, "Lim");
  mirror.watch(`/status/${reverb}/limited`, signal, (acts) => {
    limiter.classList.toggle("alarm", Boolean(acts));
    limiter.setAttribute("aria-label", acts ? "Limiter acting" : "Limiter idle");
  });

  return [
    html(
      "div",
      { class: "meters" },
      ...meter("In", `/status/${reverb}/level_in`, context),
      ...meter("Out", `/status/${reverb}/level_out`, context),
      limiter,
    ),
    html(
      "dl",
      {},
      reading("Load", ["load"], (load) => [
        `${(100 * Number(load)).toFixed(1)} %`,
        Number(load) > 0.8,
      ]),
      reading("Xruns", ["xruns"], (count) => [count, count !== "0"]),
      reading("Device", ["audio", "api", "sample_rate"], (audio, api, rate) =>
        audio === "running" ? [`${api} ${Number(rate) / 1000}k`, false] : [audio, true],
      ),
    ),
  ];
}
