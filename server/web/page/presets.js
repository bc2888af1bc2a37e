// The preset's name, keys to step through the list, and the dialogs that choose and save one.

import { button, byId, html, icon } from "./dom.js";
import { tell } from "./notice.js";

/** @import { Context } from "./mirror.js" */

/** @param {string} name */
const folded = (name) => name.trim().normalize().toLowerCase();

/**
 * Returns the function that opens it.
 * @param {string} address
 * @param {Context} context
 * @param {(name: string) => void} load
 */
function chooser(address, { mirror, signal }, load) {
  const dialog = byId("chooser", HTMLDialogElement);
  const filter = byId("chooser-filter", HTMLInputElement);
  const list = byId("chooser-list", HTMLElement);

  /** @param {string} name */
  function entry(name) {
    const choose = () => {
      load(name);
      dialog.close();
    };
    const isCurrent = name === mirror.values(address)[0];
    return html(
      "li",
      {},
      button({ "aria-current": String(isCurrent) }, choose, html("bdi", {}, name)),
    );
  }

  function fill() {
    const names = mirror.values(`${address}?RANGE`).map(String);
    const found = names.filter((name) => folded(name).includes(folded(filter.value)));
    list.replaceChildren(...found.map(entry));
    if (found.length === 0)
      list.append(html("li", { class: "none" }, "No preset has that in its name."));
  }

  mirror.watch(`${address}?RANGE`, signal, () => dialog.open && fill());
  filter.addEventListener("input", fill, { signal });
  filter.addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      list.querySelector("button")?.click();
    },
    { signal },
  );
  signal.addEventListener("abort", () => dialog.close());
  return () => {
    filter.value = "";
    fill();
    dialog.showModal();
    const current = list.querySelector("[aria-current=true]");
    if (current instanceof HTMLElement) current.focus();
  };
}

/**
 * Returns the function that opens it.
 * @param {string} reverb
 * @param {Context} context
 */
function saver(reverb, { mirror, signal }) {
  const dialog = byId("saver", HTMLDialogElement);
  const name = byId("saver-name", HTMLInputElement);
  const submit = byId("saver-submit", HTMLButtonElement);
  const problem = byId("saver-problem", HTMLElement);

  function warnOfReplacing() {
    const names = mirror.values(`/${reverb}/preset?RANGE`).map(String);
    submit.textContent = names.map(folded).includes(folded(name.value)) ? "Replace" : "Save";
    problem.replaceChildren();
  }

  name.addEventListener("input", warnOfReplacing, { signal });
  byId("saver-form", HTMLFormElement).addEventListener(
    "submit",
    async (event) => {
      event.preventDefault();
      const wanted = name.value.trim();
      const refusal = await mirror.command(`/${reverb}/save`, wanted);
      problem.textContent = refusal;
      if (refusal) return;
      dialog.close();
      tell(`Saved “${wanted}”`);
    },
    { signal },
  );
  signal.addEventListener("abort", () => dialog.close());
  return () => {
    name.value = "";
    warnOfReplacing();
    dialog.showModal();
    name.focus();
  };
}

/**
 * @param {string} reverb
 * @param {Context} context
 */
export function presetBar(reverb, context) {
  const { mirror, signal } = context;
  const address = `/${reverb}/preset`;
  /** @param {import("./osc.js").Argument} name */
  const load = (name) => mirror.set(address, name);

  /** @param {number} steps */
  function step(steps) {
    const names = mirror.values(`${address}?RANGE`);
    const here = names.indexOf(mirror.values(address)[0]);
    load(names[(Math.max(here + steps, -1) + names.length) % names.length]);
  }

  const name = html("bdi", { class: "name" });
  mirror.watch(address, signal, (value) => (name.textContent = String(value)));
  return html(
    "div",
    { class: "presets", role: "group", "aria-label": "Presets" },
    button({ "aria-label": "Previous preset" }, () => step(-1), icon("M10 3L5 8l5 5")),
    button(
      { class: "glass", "aria-haspopup": "dialog" },
      chooser(address, context, load),
      html("span", { class: "legend" }, "Preset"),
      " ",
      name,
      icon("M4 6l4 4 4-4"),
    ),
    button({ "aria-label": "Next preset" }, () => step(1), icon("M6 3l5 5-5 5")),
    button({ "aria-haspopup": "dialog" }, saver(reverb, context), "Save"),
  );
}
