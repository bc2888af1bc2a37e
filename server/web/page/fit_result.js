// What can be done with a fitted room: it is auditioned, downloaded, saved, and then loaded.

import { button, html, icon } from "./dom.js";
import { askToStore, offerFile, post, sentenceOf } from "./fit_transfer.js";
import { presetNamed } from "./library.js";

/** @import { Context } from "./mirror.js" */

/**
 * @param {Blob} preset
 * @param {string} reverb
 * @param {(sentence: string) => void} say
 * @param {AbortSignal} signal
 */
function auditionOf(preset, reverb, say, signal) {
  /** @type {AbortController | null} */
  let playing = null;

  async function press() {
    if (playing) return playing.abort();
    const { signal: stopped } = (playing = new AbortController());
    key.setAttribute("aria-pressed", "true");
    // Or an iPhone's ringer switch would silence it.
    Object.assign(Reflect.get(navigator, "audioSession") ?? {}, { type: "playback" });
    // Browsers let sound start only within the press, so this comes before the first wait.
    const audio = new AudioContext();
    try {
      const response = await post("/server/audition", { reverb }, preset, stopped);
      const buffer = await audio.decodeAudioData(await response.arrayBuffer());
      stopped.throwIfAborted();
      const source = new AudioBufferSourceNode(audio, { buffer });
      source.connect(audio.destination);
      source.start();
      await new Promise((resolve) => (source.onended = stopped.onabort = resolve));
    } catch (error) {
      if (!stopped.aborted) say(sentenceOf(error));
    }
    audio.close();
    playing = null;
    key.setAttribute("aria-pressed", "false");
  }

  const attributes = { class: "key audition", "aria-pressed": "false" };
  const key = button(attributes, press, icon("M4.5 3v10l8-5z"), "Audition");
  signal.addEventListener("abort", () => playing?.abort());
  return key;
}

/**
 * The live sound changes only at Load, which follows Save.
 * @param {Blob} preset
 * @param {string} suggestedName
 * @param {string} reverb
 * @param {Context} context
 * @param {{kept: () => void, loaded: () => void}} on It is kept once it is saved or downloaded.
 */
export function resultKeys(preset, suggestedName, reverb, context, on) {
  const outcome = html("p", { role: "status" });
  /** @param {string} sentence */
  const say = (sentence) => (outcome.textContent = sentence);
  let savedName = "";

  function download() {
    // A preset that is replaced keeps its own spelling.
    const name = presetNamed(savedName)?.name ?? savedName;
    offerFile(preset, `${name || suggestedName}.yaml`);
    on.kept();
  }

  async function save() {
    const saved = await askToStore(preset, suggestedName, reverb, context);
    if (!saved) return;
    savedName = saved.name;
    on.kept();
    say(saved.sentence);
    const loadKey = button({}, load, "Load");
    saveKey.replaceWith(loadKey);
    loadKey.focus();
  }

  async function load() {
    const refusal = await context.mirror.change(`/${reverb}/preset`, savedName);
    if (refusal) say(refusal);
    else on.loaded();
  }

  const saveKey = button({ "aria-haspopup": "dialog" }, save, "Save…");
  return [
    outcome,
    auditionOf(preset, reverb, say, context.signal),
    button({}, download, "Download"),
    saveKey,
  ];
}
