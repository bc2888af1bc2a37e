// Moves files between the browser and the daemon: rooms, presets and shows.

import { button, byId, capitalised, folded, html } from "./dom.js";
import { accepted, HttpError, pause, urlOf } from "./http.js";
import { ask } from "./question.js";

/** @import { Context } from "./mirror.js" */

/** @param {File} file */
export const stemOf = (file) => file.name.replace(/\.[^.]*$/, "").trim();

/** @param {unknown} error */
export const sentenceOf = (error) =>
  error instanceof HttpError ? error.message : "The file could not be transferred";

/**
 * @param {string} path
 * @param {Record<string, string>} query
 * @param {Blob} body
 * @param {AbortSignal} signal
 */
export async function post(path, query, body, signal) {
  const url = urlOf(`${path}?${new URLSearchParams(query)}`);
  return accepted(await fetch(url, { method: "POST", body, signal }));
}

/**
 * Hands the file to the browser's downloads.
 * @param {Blob} blob
 * @param {string} name
 */
export function offerFile(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * A key that opens the browser's own dialog for files.
 * @param {string} label
 * @param {import("./dom.js").Attributes} attributes
 * @param {(files: File[]) => void} take
 */
export function fileKey(label, attributes, take) {
  const input = html("input", { type: "file", hidden: "", ...attributes });
  input.addEventListener("change", () => {
    take([...(input.files ?? [])]);
    // Or the same file could not be chosen twice.
    input.value = "";
  });
  return [button({}, () => input.click(), label), input];
}

/**
 * @param {(files: File[]) => void} take
 * @param {AbortSignal} signal
 */
export function acceptDrops(take, signal) {
  /** @param {DragEvent} event */
  function follow(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    // Or the browser would leave the page for the file.
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") take([...event.dataTransfer.files]);
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, follow, { signal });
  }
}

/**
 * Ends with a sentence for the user. Many files at once wait for the daemon's rate limit.
 * @param {Blob} preset
 * @param {string} name
 * @param {boolean} replace
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
export async function store(preset, name, replace, signal) {
  try {
    const query = { name, replace: replace ? "1" : "0" };
    const response = await post("/server/preset", query, preset, signal);
    const [, ...warnings] = (await response.text()).trim().split("\n");
    return [`${response.status === 201 ? "Saved" : "Replaced"} “${name}”`, ...warnings].join(". ");
  } catch (error) {
    if (!(error instanceof HttpError && error.status === 429)) throw error;
    await pause(1000);
    return store(preset, name, replace, signal);
  }
}

/**
 * Asks for a name, and replaces a preset only through a key that reads Replace. Ends with null if
 * the user gives up.
 * @param {Blob} preset
 * @param {string} suggestion
 * @param {string} reverb
 * @param {Context} context
 * @param {HttpError} [refusal] What the daemon has said to that name already.
 * @returns {Promise<{name: string, sentence: string} | null>}
 */
export async function askToStore(preset, suggestion, reverb, { mirror, signal }, refusal) {
  const taken = new Set(mirror.values(`/${reverb}/preset?RANGE`).map((name) => folded(`${name}`)));
  /** @type {{name: string, sentence: string} | null} */
  let saved = null;

  /**
   * @param {unknown} error
   * @param {string} name
   */
  function explain(error, name) {
    if (!(error instanceof HttpError && error.status === 409))
      return capitalised(sentenceOf(error));
    taken.add(folded(name));
    // The key's words follow the field.
    byId("question-name", HTMLInputElement).dispatchEvent(new Event("input"));
    return `There is a preset “${name}” already`;
  }

  /** @param {string} name */
  async function act(name) {
    try {
      saved = { name, sentence: await store(preset, name, taken.has(folded(name)), signal) };
      return "";
    } catch (error) {
      return explain(error, name);
    }
  }

  /** @param {string} name */
  const verb = (name) => (taken.has(folded(name)) ? "Replace" : "Save");
  const closed = ask({ title: "Save as a preset", name: suggestion, verb, act }, signal);
  if (refusal) byId("question-problem", HTMLElement).textContent = explain(refusal, suggestion);
  await closed;
  return saved;
}
