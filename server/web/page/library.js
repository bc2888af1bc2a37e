// The daemon's presets, in the order in which the page lists them.

import { folded } from "./dom.js";

/** @import { Context, Mirror } from "./mirror.js" */

/** @typedef {{name: string, group: string, description: string, isFactory: boolean}} Preset */

const ownGroup = "Your own";
const changes = new EventTarget();
/** @type {Preset[]} */
export let presets = [];

/** @param {Mirror} mirror */
export async function readLibrary(mirror) {
  const answers = await mirror.answers("/presets/info");
  // There are always factory presets, so the connection was lost.
  if (answers.length === 0) return;
  presets = answers
    .map(([name, group, description, isFactory]) => ({
      name: String(name),
      group: isFactory ? String(group) : ownGroup,
      description: String(description),
      isFactory: Boolean(isFactory),
    }))
    .sort((a, b) => Number(a.isFactory) - Number(b.isFactory) || a.group.localeCompare(b.group));
  changes.dispatchEvent(new Event("change"));
}

/**
 * @param {string} reverb Any will do, since they share their presets.
 * @param {Context} context
 */
export function followLibrary(reverb, { mirror, signal }) {
  mirror.watch(`/${reverb}/preset?RANGE`, signal, () => readLibrary(mirror));
}

/**
 * @param {AbortSignal} signal
 * @param {() => void} show
 */
export const watchLibrary = (signal, show) => changes.addEventListener("change", show, { signal });

/** @param {string} name */
export const presetNamed = (name) => presets.find((preset) => folded(preset.name) === folded(name));

/**
 * Why no preset can be stored under that name, or "".
 * @param {string} name
 */
export function objectionTo(name) {
  const preset = presetNamed(name);
  return preset?.isFactory ? `“${preset.name}” is a factory preset. Choose another name.` : "";
}
