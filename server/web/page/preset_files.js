// The keys that download a preset, upload one and match a room, and files dropped on the page.

import { chooserReverb } from "./chooser.js";
import { button, byId, capitalised, html } from "./dom.js";
import { matchRoom } from "./fit.js";
import {
  acceptDrops,
  askToStore,
  fileKey,
  offerFile,
  sentenceOf,
  stemOf,
  store,
} from "./fit_transfer.js";
import { get, HttpError } from "./http.js";
import { tell } from "./notice.js";

/** @import { Context } from "./mirror.js" */

/** @param {File} file */
const isPreset = (file) => /\.ya?ml$/i.test(file.name);

/**
 * Ends with what became of the file. A name that is taken or not allowed gets a question.
 * @param {File} file
 * @param {string} reverb
 * @param {Context} context
 */
async function upload(file, reverb, context) {
  const name = stemOf(file);
  try {
    return await store(file, name, false, context.signal);
  } catch (error) {
    const isAboutName = error instanceof HttpError && [400, 403, 409].includes(error.status);
    if (!isAboutName) return sentenceOf(error);
    const saved = await askToStore(file, name, reverb, context, error);
    return saved?.sentence ?? `“${name}” was not saved`;
  }
}

/** The line on a reverb's panel that says what may be dropped there. */
export const dropHint = () =>
  html(
    "p",
    { class: "drop-hint" },
    "To match a real room, drop its impulse response on this page.",
    button({}, () => byId("room-file", HTMLInputElement).click(), "Choose a file…"),
  );

/**
 * @param {string} shownReverb
 * @param {Context} context
 */
export function offerPresetFiles(shownReverb, context) {
  const { mirror, signal } = context;
  // The overview opens the list for any of its reverbs.
  const meantReverb = () => chooserReverb() ?? shownReverb;
  const holder = byId("preset-files", HTMLElement);
  const outcome = html("p", { role: "status" });
  let uploads = Promise.resolve();

  /**
   * What became of many files takes longer to read than a notice lasts.
   * @param {string} sentence
   */
  function say(sentence) {
    if (holder.closest("dialog")?.open) outcome.textContent = sentence;
    else tell(sentence);
  }

  /** @param {File[]} files */
  function takePresets(files) {
    uploads = uploads.then(async () => {
      const sentences = [];
      for (const file of files) {
        sentences.push(capitalised(await upload(file, meantReverb(), context)));
        if (signal.aborted) return;
        say(sentences.join(". "));
      }
    });
  }

  /** @param {File[]} files */
  function takeRoom([room, ...others]) {
    if (others.length > 0) return say("Drop one room at a time, or any number of presets");
    if (!room) return;
    const reverb = meantReverb();
    holder.closest("dialog")?.close();
    matchRoom(room, reverb, context);
  }

  async function download() {
    const reverb = meantReverb();
    try {
      const response = await get(`/server/preset?reverb=${reverb}`, signal);
      offerFile(await response.blob(), `${mirror.values(`/${reverb}/preset`)[0] || reverb}.yaml`);
    } catch (error) {
      say(capitalised(sentenceOf(error)));
    }
  }

  holder.replaceChildren(
    outcome,
    ...fileKey("Match a room…", { id: "room-file" }, takeRoom),
    ...fileKey("Upload…", { accept: ".yaml,.yml", multiple: "" }, takePresets),
    button({ title: "The present sound, as a preset file" }, download, "Download"),
  );
  holder.closest("dialog")?.addEventListener("close", () => outcome.replaceChildren(), { signal });
  acceptDrops((files) => (files.every(isPreset) ? takePresets : takeRoom)(files), signal);
}
