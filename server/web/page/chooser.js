// The list of presets, by group, where the user's own can also be renamed and deleted.

import { button, byId, folded, html, icon } from "./dom.js";
import { ask } from "./question.js";

/** @import { Context } from "./mirror.js" */

/** @typedef {{name: string, group: string, description: string, isFactory: boolean}} Preset */

const dialog = byId("chooser", HTMLDialogElement);
const filter = byId("chooser-filter", HTMLInputElement);
const list = byId("chooser-list", HTMLElement);
const ownGroup = "Your own";
let opening = new AbortController();

/**
 * @param {Context} context
 * @returns {Promise<Preset[]>}
 */
async function presetsOf({ mirror }) {
  return (await mirror.answers("/presets/info")).map(([name, group, description, isFactory]) => ({
    name: String(name),
    group: isFactory ? String(group) : ownGroup,
    description: String(description),
    isFactory: Boolean(isFactory),
  }));
}

/**
 * @param {string} name
 * @param {Context} context
 */
function editKeys(name, { mirror, signal }) {
  /** @type {import("./question.js").Question} */
  const renaming = {
    title: `Rename “${name}”`,
    name,
    verb: () => "Rename",
    act: (wanted) => mirror.command("/presets/rename", name, wanted),
  };
  const deleting = {
    title: `Delete “${name}” for good?`,
    verb: () => "Delete",
    act: () => mirror.command("/presets/delete", name),
  };
  return [
    button(
      { "aria-label": `Rename ${name}`, title: "Rename" },
      () => ask(renaming, signal),
      icon("M3 13l.7-3L11 2.7 13.3 5 6 12.3zM9.5 4.2l2.3 2.3"),
    ),
    button(
      { "aria-label": `Delete ${name}`, title: "Delete" },
      () => ask(deleting, signal),
      icon("M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9"),
    ),
  ];
}

/**
 * @param {string} reverb
 * @param {Context} context
 */
export async function choosePreset(reverb, context) {
  const { mirror } = context;
  const address = `/${reverb}/preset`;
  opening.abort();
  const { signal } = (opening = new AbortController());
  let presets = await presetsOf(context);
  if (signal.aborted || context.signal.aborted) return;

  /** @param {Preset} preset */
  function entry({ name, description, isFactory }) {
    const choose = () => {
      mirror.set(address, name);
      dialog.close();
    };
    const key = button(
      {
        class: "key choice",
        "aria-label": name,
        "aria-description": description,
        "aria-current": String(name === mirror.values(address)[0]),
      },
      choose,
      html("bdi", {}, name),
      html("small", {}, description),
    );
    return html("li", {}, key, ...(isFactory ? [] : editKeys(name, context)));
  }

  /** @param {string} text */
  const matches = (text) => folded(text).includes(folded(filter.value));

  function fill() {
    const found = presets.filter(({ name, group, description }) =>
      [name, group, description].some(matches),
    );
    const groups = [...new Set(found.map(({ group }) => group))].sort(
      (a, b) => Number(b === ownGroup) - Number(a === ownGroup) || a.localeCompare(b),
    );
    list.replaceChildren(
      ...groups.flatMap((title) => [
        html("h3", { class: "legend" }, title),
        html(
          "ul",
          { "aria-label": title },
          ...found.filter(({ group }) => group === title).map(entry),
        ),
      ]),
    );
    if (found.length === 0) list.append(html("p", {}, "No preset has those words."));
  }

  /** A name counts for more than a description, and a whole name for most. */
  function bestMatch() {
    const keys = [...list.querySelectorAll("button")].filter((key) => key.matches(".choice"));
    return (
      keys.find((key) => folded(key.ariaLabel ?? "") === folded(filter.value)) ??
      keys.find((key) => matches(key.ariaLabel ?? "")) ??
      keys[0]
    );
  }

  filter.value = "";
  filter.oninput = fill;
  filter.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    bestMatch()?.click();
  };
  // The dialog is still shut at the first call.
  mirror.watch(`${address}?RANGE`, signal, async () => {
    if (!dialog.open) return;
    presets = await presetsOf(context);
    if (!signal.aborted) fill();
  });
  context.signal.addEventListener("abort", () => dialog.close(), { signal });
  fill();
  dialog.showModal();
  const current = list.querySelector("[aria-current=true]");
  if (current instanceof HTMLElement) current.focus();
}
