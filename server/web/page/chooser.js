// The list of presets, by group, where the user's own can also be renamed and deleted.

import { button, byId, folded, html, icon } from "./dom.js";
import { presets, readLibrary, watchLibrary } from "./library.js";
import { ask } from "./question.js";
import { raiseShield } from "./shield.js";

/** @import { Context } from "./mirror.js" */
/** @import { Preset } from "./library.js" */

const dialog = byId("chooser", HTMLDialogElement);
const filter = byId("chooser-filter", HTMLInputElement);
const list = byId("chooser-list", HTMLElement);
let opening = new AbortController();

// With `closedby`, it would close before the tap's click, which then presses what lies beneath.
dialog.addEventListener("click", ({ target, x, y }) => {
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
});

/**
 * Letter case, accents and what parts the words all count for nothing in a search.
 * @param {string} text
 */
const plain = (text) =>
  folded(text)
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .replace(/[\s_-]+/g, " ");

/** @param {string} text */
const matches = (text) =>
  plain(filter.value)
    .split(" ")
    .every((word) => plain(text).includes(word));

const foundPresets = () =>
  presets.filter(({ name, group, description }) => matches(`${name} ${group} ${description}`));

/** A name counts for more than a description, and a whole name for most. */
function bestMatch() {
  const found = foundPresets();
  return (
    found.find(({ name }) => plain(name) === plain(filter.value)) ??
    found.find(({ name }) => matches(name)) ??
    found.at(0)
  );
}

/** @param {string | null} label The list itself takes the focus, if no key has that label. */
function focusKey(label) {
  const keys = [...list.querySelectorAll("button")];
  (keys.find((key) => key.getAttribute("aria-label") === label) ?? list).focus();
}

/**
 * @param {string} name
 * @param {Context} context
 */
function editKeys(name, { mirror, signal }) {
  /**
   * @param {string} verb
   * @param {{title: string, name?: string}} question With a name, it asks for a new one.
   */
  async function edit(verb, question) {
    let nameNow = name;
    /** @param {string} wanted */
    async function act(wanted) {
      const names = question.name ? [name, wanted] : [name];
      const refusal = await mirror.command(`/presets/${verb.toLowerCase()}`, ...names);
      if (!refusal) nameNow = wanted;
      await readLibrary(mirror);
      return refusal;
    }
    await ask({ ...question, verb: () => verb, act }, signal);
    focusKey(`${verb} ${nameNow}`);
  }
  return [
    button(
      { "aria-label": `Rename ${name}`, title: "Rename" },
      () => edit("Rename", { title: `Rename “${name}”`, name }),
      icon("M3 13l.7-3L11 2.7 13.3 5 6 12.3zM9.5 4.2l2.3 2.3"),
    ),
    button(
      { "aria-label": `Delete ${name}`, title: "Delete" },
      () => edit("Delete", { title: `Delete “${name}” for good?` }),
      icon("M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9"),
    ),
  ];
}

/** The reverb whose list is open, if any. */
export const chooserReverb = () => (dialog.open ? dialog.dataset.reverb : undefined);

/**
 * @param {string} reverb
 * @param {Context} context
 */
export function choosePreset(reverb, context) {
  const { mirror } = context;
  const address = `/${reverb}/preset`;
  opening.abort();
  const { signal } = (opening = new AbortController());

  /** @param {string} name */
  function choose(name) {
    mirror.set(address, name);
    dialog.close();
  }

  /** @param {Preset} preset */
  function entry({ name, description, isFactory }) {
    const key = button(
      { class: "key choice", "aria-label": name, "aria-description": description },
      () => choose(name),
      html("bdi", {}, name),
      html("small", {}, description),
    );
    return html("li", {}, key, ...(isFactory ? [] : editKeys(name, context)));
  }

  function markCurrent() {
    const [current] = mirror.values(address);
    for (const key of list.querySelectorAll(".choice")) {
      key.setAttribute("aria-current", String(key.getAttribute("aria-label") === current));
    }
  }

  function fill() {
    const found = foundPresets();
    const focused = list.querySelector(":focus");
    list.replaceChildren(
      ...[...new Set(found.map(({ group }) => group))].flatMap((title) => [
        html("h3", { class: "legend" }, title),
        html(
          "ul",
          { "aria-label": title },
          ...found.filter(({ group }) => group === title).map(entry),
        ),
      ]),
    );
    if (found.length === 0) list.append(html("p", {}, "No preset has those words."));
    markCurrent();
    if (focused) focusKey(focused.getAttribute("aria-label"));
  }

  filter.value = "";
  filter.oninput = fill;
  filter.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const best = bestMatch();
    if (best && plain(filter.value).trim() !== "") choose(best.name);
  };
  watchLibrary(signal, () => {
    if (!dialog.open) return;
    const before = list.textContent;
    fill();
    // Another client may have moved the rows under a finger.
    if (list.textContent !== before) raiseShield();
  });
  mirror.watch(address, signal, markCurrent);
  context.signal.addEventListener("abort", () => dialog.close(), { signal });
  fill();
  dialog.dataset.reverb = reverb;
  dialog.showModal();
  const current = list.querySelector("[aria-current=true]");
  if (current instanceof HTMLElement) current.focus();
}
