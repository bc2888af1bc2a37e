// The key that plays the daemon's phrase in the browser.

import { button, icon } from "./dom.js";
import { get, HttpError } from "./http.js";
import { tell } from "./notice.js";
import { pickable } from "./picker.js";

/** @import { Context } from "./mirror.js" */

/**
 * Ends when the phrase does, or at the signal.
 * @param {string} reverb
 * @param {AbortSignal} signal
 */
async function play(reverb, signal) {
  // Or an iPhone's ringer switch would silence it.
  Object.assign(Reflect.get(navigator, "audioSession") ?? {}, { type: "playback" });
  // Browsers let sound start only within the press, so this comes before the first wait.
  const audio = new AudioContext();
  try {
    const response = await get(`/server/audition?reverb=${reverb}`, signal);
    const buffer = await audio.decodeAudioData(await response.arrayBuffer());
    signal.throwIfAborted();
    const source = new AudioBufferSourceNode(audio, { buffer });
    source.connect(audio.destination);
    source.start();
    await new Promise((resolve) => (source.onended = signal.onabort = resolve));
  } finally {
    audio.close();
  }
}

/**
 * @param {string} reverb
 * @param {Context} context
 */
export function auditionKey(reverb, { signal }) {
  /** @type {AbortController | null} */
  let playing = null;

  async function press() {
    if (playing) return playing.abort();
    const { signal: stopped } = (playing = new AbortController());
    key.setAttribute("aria-pressed", "true");
    try {
      await play(reverb, stopped);
    } catch (error) {
      const why = error instanceof HttpError ? error.message : "The audition could not be played";
      if (!stopped.aborted) tell(why);
    }
    playing = null;
    key.setAttribute("aria-pressed", "false");
  }

  const help = () =>
    "Plays a phrase through these settings, here in the browser and not at the outputs";
  const key = button(
    { class: "key audition", "aria-pressed": "false" },
    press,
    icon("M4.5 3v10l8-5z"),
    "Audition",
  );
  signal.addEventListener("abort", () => playing?.abort());
  return pickable(key, { label: "Audition", help }, { signal });
}
