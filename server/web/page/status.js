// The meters, the load and the device's state, which stay in view.

import { html, legend } from "./dom.js";

/** @import { Context } from "./mirror.js" */

const lowestDecibels = -60;
const scaleDecibels = [-48, -36, -24, -12, 0];

/** @param {number} decibels */
const shareOf = (decibels) => 1 - decibels / lowestDecibels;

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
    bar.style.setProperty("--level", String(shareOf(decibels)));
    bar.setAttribute("aria-valuenow", String(decibels));
    bar.setAttribute("aria-valuetext", decibels > lowestDecibels ? `${decibels} dB` : "silent");
  });
  return [legend(label), bar];
}

/**
 * A reverb's two meters, with their scale between them, and the lamps of its limiter and its howl guard.
 * @param {string} reverb
 * @param {Context} context
 */
export function meters(reverb, context) {
  const limiter = html("span", { class: "legend limiter", role: "img" }, "Lim");
  context.mirror.watch(`/status/${reverb}/limited`, context.signal, (acts) => {
    limiter.classList.toggle("alarm", Boolean(acts));
    limiter.setAttribute("aria-label", acts ? "Limiter acting" : "Limiter idle");
  });
  const guard = html("span", { class: "legend limiter guard", role: "img" });
  context.mirror.watch(`/status/${reverb}/howl_reduction`, context.signal, (reduction) => {
    const decibels = Math.ceil(Number(reduction));
    guard.textContent = `Howl −${decibels}`;
    guard.classList.toggle("alarm", decibels > 0);
    guard.setAttribute(
      "aria-label",
      decibels > 0 ? `Howl guard holds the reverb down by ${decibels} dB` : "Howl guard idle",
    );
  });
  const marks = scaleDecibels.map((decibels) => {
    const mark = html("span", {}, String(decibels).replace("-", "−"));
    mark.style.setProperty("--level", String(shareOf(decibels)));
    return mark;
  });
  return html(
    "div",
    { class: "meters" },
    ...meter("In", `/status/${reverb}/level_in`, context),
    html("span", { class: "unit", "aria-hidden": "true" }, "dB"),
    html("span", { class: "scale", "aria-hidden": "true" }, ...marks),
    ...meter("Out", `/status/${reverb}/level_out`, context),
    limiter,
    guard,
  );
}

/**
 * What belongs to the whole daemon.
 * @param {Context} context
 */
export function readings({ mirror, signal }) {
  /**
   * @param {string} label
   * @param {string[]} fields
   * @param {(...values: string[]) => [text: string, isAlarming: boolean, label?: string]} describe
   */
  function reading(label, fields, describe) {
    const name = html("dt", { class: "legend" }, label);
    const value = html("dd");
    const addresses = fields.map((field) => `/status/${field}`);
    mirror.watchAll(addresses, signal, (...values) => {
      const [text, isAlarming, newLabel = label] = describe(...values.map(String));
      if (value.textContent !== text) value.textContent = text;
      if (name.textContent !== newLabel) name.textContent = newLabel;
      value.classList.toggle("alarm", isAlarming);
    });
    return html("div", { class: label.toLowerCase() }, name, value);
  }

  return html(
    "dl",
    {},
    reading("Load", ["load", "overloaded"], (load, overloaded) =>
      overloaded === "true"
        ? [`${(100 * Number(load)).toFixed(0)} %`, true, "Over"]
        : [`${(100 * Number(load)).toFixed(1)} %`, Number(load) > 0.8],
    ),
    reading("Xruns", ["xruns"], (count) => [count, count !== "0"]),
    reading("Device", ["audio", "api", "sample_rate"], (audio, api, rate) =>
      audio === "running" ? [`${api} ${Number(rate) / 1000}k`, false] : [audio, true],
    ),
  );
}
