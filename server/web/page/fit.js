// The dialog that has the daemon fit a recorded room, and then auditions and saves the result.

import { button, html, icon } from "./dom.js";
import { comparison } from "./fit_comparison.js";
import { askToStore, offerFile, post, sentenceOf, stemOf } from "./fit_transfer.js";
import { get, HttpError, pause } from "./http.js";

/** @import { FitReport } from "./fit_comparison.js" */
/** @import { Context } from "./mirror.js" */

/** The daemon's own limit. Some browsers hide a refusal that comes while they are sending. */
const largestMebibytes = 32;

/**
 * @param {File} room
 * @param {HTMLProgressElement} bar
 * @param {AbortSignal} signal
 * @returns {Promise<FitReport>}
 */
async function fit(room, bar, signal) {
  if (room.size > largestMebibytes * 2 ** 20) {
    throw new HttpError(413, `${room.name}: it is larger than ${largestMebibytes} MiB`);
  }
  const finished = new AbortController();
  async function follow() {
    for (;;) {
      await pause(250);
      const { progress } = await (await get("/server/fit", finished.signal)).json();
      if (progress > 0) bar.value = progress;
    }
  }
  // The upload reports any trouble.
  follow().catch(() => {});
  try {
    return await (await post("/server/fit", { name: room.name }, room, signal)).json();
  } finally {
    finished.abort();
  }
}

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
 * What can be done with the result. The live sound changes only at Load, which follows Save.
 * @param {Blob} preset
 * @param {string} name
 * @param {string} reverb
 * @param {Context} context
 * @param {() => void} close
 */
function resultKeys(preset, name, reverb, context, close) {
  const outcome = html("p", { role: "status" });
  /** @param {string} sentence */
  const say = (sentence) => (outcome.textContent = sentence);

  async function save() {
    const saved = await askToStore(preset, name, reverb, context);
    if (!saved) return;
    say(saved.sentence);
    const loadKey = button({}, () => load(saved.name), "Load");
    saveKey.replaceWith(loadKey);
    loadKey.focus();
  }

  /** @param {string} savedName */
  async function load(savedName) {
    const refusal = await context.mirror.command(`/${reverb}/preset`, savedName);
    if (refusal) say(refusal);
    else close();
  }

  const saveKey = button({ "aria-haspopup": "dialog" }, save, "Save…");
  return html(
    "div",
    { class: "file-keys" },
    outcome,
    auditionOf(preset, reverb, say, context.signal),
    button({}, () => offerFile(preset, `${name}.yaml`), "Download"),
    saveKey,
  );
}

/**
 * Closing the dialog stops the fit.
 * @param {File} room
 * @param {string} reverb
 * @param {Context} context
 */
export async function matchRoom(room, reverb, { mirror, signal: panelLife }) {
  document.querySelector("dialog.fit")?.dispatchEvent(new Event("close"));
  const life = new AbortController();
  const { signal } = life;
  const close = () => dialog.close();
  const bar = html("progress", { "aria-label": "Fitting" });
  const body = html("div", { class: "report" }, html("p", {}, "Measuring and fitting…"), bar);
  const title = html("h2", { id: "fit-title" }, "Match a room ", html("bdi", {}, room.name));
  const dialog = html(
    "dialog",
    { class: "fit", "aria-labelledby": "fit-title" },
    html("div", { class: "line" }, title, button({}, close, "Close")),
    body,
  );
  dialog.addEventListener("close", () => {
    life.abort();
    dialog.remove();
  });
  panelLife.addEventListener("abort", close, { signal });
  document.body.append(dialog);
  dialog.showModal();

  try {
    const report = await fit(room, bar, signal);
    // It may scroll, and a keyboard must be able to.
    body.tabIndex = 0;
    body.replaceChildren(...comparison(report, signal));
    const preset = new Blob([report.preset], { type: "application/yaml" });
    dialog.append(resultKeys(preset, stemOf(room), reverb, { mirror, signal }, close));
  } catch (error) {
    body.replaceChildren(html("p", { class: "problem", role: "alert" }, sentenceOf(error)));
  }
}
