// The daemon's MIDI bindings as a list. A learnt one can be given a mode and a range, or forgotten.

import { button, html } from "./dom.js";

/** @import { Mirror } from "./mirror.js" */
/** @import { Argument } from "./osc.js" */
/** @import { Reverb } from "./tree.js" */

/** @typedef {ReturnType<typeof bindingOf>} Binding */

/** @type {Record<string, string>} Any other mode is shown under the daemon's name for it. */
const modeLabels = {
  absolute: "Follows the position",
  pickup: "Picks up the value",
  "relative twos_complement": "Encoder: up 1, down 127",
  "relative offset": "Encoder: up 65, down 63",
  "relative sign_down": "Encoder: up 1, down 65",
  "relative sign_up": "Encoder: up 65, down 1",
  toggle: "Each press toggles",
  hold: "On while held",
  latching: "Latching switch",
  press: "Momentary switch",
};

/** The daemon has one of each, for which every reverb has an address. */
const sharedTriggers = ["/panic", "/resume", "/scenes/next", "/scenes/previous"];

/**
 * @param {string} reverb
 * @param {Argument[]} line An answer to `bindings`.
 */
function bindingOf(reverb, line) {
  const [address, value, control, source, mode, low, high, modes] = line.map(String);
  return { reverb, address, value, control, isLearnt: source === "learnt", mode, low, high, modes };
}

/** @param {Binding} binding */
function targetText({ address, value }) {
  const [, sceneStep] = /\/scenes\/(next|previous)$/.exec(address) ?? [];
  if (sceneStep) return `${sceneStep} scene`;
  const step = value === "-1" ? "previous" : "next";
  return address.endsWith("/step/preset") && ["", "1", "-1"].includes(value)
    ? `${step} preset of ${address.split("/")[1]}`
    : `${address} ${value}`.trim();
}

/** @typedef {(command: string, ...values: string[]) => Promise<void>} Change */

/**
 * @param {Binding} binding
 * @param {Change} change
 */
function modeMenu({ control, mode, modes }, change) {
  const options = modes.split(",").map((value) => new Option(modeLabels[value] ?? value, value));
  const menu = html("select", { "aria-label": `Mode of ${control}` }, ...options);
  menu.value = mode;
  menu.addEventListener("change", async () => {
    await change("mode", ...menu.value.split(" "));
    // If the daemon has taken it, this row has been replaced by now.
    menu.value = mode;
  });
  return menu;
}

/**
 * Only Enter or Set sends it, as typed, for the daemon to take or refuse.
 * @param {Binding} binding
 * @param {Change} change
 */
function rangeForm({ control, low, high }, change) {
  const ends = Object.entries({ Bottom: low, Top: high }).map(([end, value]) =>
    html("input", {
      type: "text",
      value,
      "aria-label": `${end} of ${control}`,
      maxlength: 40,
      autocomplete: "off",
      autocapitalize: "off",
      required: "",
    }),
  );
  const key = html("button", { class: "key", "aria-label": `Set the range of ${control}` }, "Set");
  const form = html("form", {}, ends[0], "to", ends[1], key);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    change("range", ends[0].value, ends[1].value);
  });
  return form;
}

/**
 * @param {Binding} binding
 * @param {Mirror} mirror
 * @param {() => Promise<void>} refresh
 */
function bindingRow(binding, mirror, refresh) {
  const { reverb, control, mode, low, high } = binding;
  const name = html("p", {}, html("b", {}, control), ` → ${targetText(binding)}`);
  if (!binding.isLearnt) {
    const range = low ? `, ${low} to ${high}` : "";
    const note = `${modeLabels[mode] ?? mode}${range}. Set in the configuration’s map.`;
    return html("li", {}, name, html("small", {}, note));
  }
  const problem = html("p", { class: "problem", role: "alert" });
  /** @type {Change} */
  async function change(command, ...values) {
    const address = `/${reverb}/bindings/${command}`;
    problem.textContent = await mirror.command(address, control, ...values);
    await refresh();
  }
  return html(
    "li",
    {},
    name,
    ...(low ? [rangeForm(binding, change)] : []),
    modeMenu(binding, change),
    button({ "aria-label": `Forget ${control}` }, () => change("delete"), "Forget"),
    problem,
  );
}

/** @param {Mirror} mirror */
export function bindingList(mirror) {
  const rows = html("ul", { "aria-label": "MIDI bindings" });
  const none = html("p", {}, "No MIDI control is bound.");
  const element = html("div", { class: "bindings" }, rows, none);
  const allKey = button({}, () => show(!showsAll), "All bindings");
  let showsAll = false;
  let wanted = { address: "", value: "" };
  /** @type {Reverb[]} */
  let reverbs = [];
  /** @type {Map<string, {binding: Binding, row: HTMLElement}>} By all that the row shows. */
  let known = new Map();

  /** @param {Binding} binding */
  function isWanted({ address, value }) {
    const shared = sharedTriggers.find((name) => wanted.address.endsWith(name));
    if (shared) return address.endsWith(shared);
    return address === wanted.address && (!wanted.value || wanted.value === (value || "1"));
  }

  /** @param {boolean} all */
  function show(all) {
    showsAll = all;
    allKey.setAttribute("aria-expanded", String(all));
    element.hidden = !all && !wanted.address;
    for (const { binding, row } of known.values()) row.hidden = !all && !isWanted(binding);
    none.hidden = [...known.values()].some(({ row }) => !row.hidden);
  }

  async function refresh() {
    const lists = await Promise.all(
      reverbs.map(async ({ name }) =>
        (await mirror.answers(`/${name}/bindings`)).map((line) => bindingOf(name, line)),
      ),
    );
    const focused = rows.contains(document.activeElement) ? document.activeElement : null;
    // A row that stays as it is keeps its place, and what is being typed into it.
    const before = known;
    known = new Map();
    for (const binding of lists.flat()) {
      const key = JSON.stringify(binding);
      known.set(key, before.get(key) ?? { binding, row: bindingRow(binding, mirror, refresh) });
    }
    for (const [key, { row }] of before) if (!known.has(key)) row.remove();
    [...known.values()].forEach(({ row }, place) => {
      if (rows.children[place] !== row) rows.insertBefore(row, rows.children[place] ?? null);
    });
    show(showsAll);
    if (!focused || focused.isConnected) return;
    const heir = rows.querySelector(`[aria-label="${focused.getAttribute("aria-label")}"]`);
    (heir instanceof HTMLElement ? heir : allKey).focus();
  }

  show(false);
  return {
    element,
    allKey,
    /**
     * Shows only one control's bindings, or with an empty address none.
     * @param {string} address
     * @param {string} value
     */
    narrowTo(address, value) {
      wanted = { address, value };
      show(false);
    },
    /**
     * @param {Reverb[]} all
     * @param {AbortSignal} signal
     */
    follow(all, signal) {
      reverbs = all;
      mirror.watch("/status/binding_changes", signal, refresh);
    },
  };
}
