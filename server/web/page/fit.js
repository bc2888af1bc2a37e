// The dialog that has the daemon fit a recorded room. It outlives the panel and the connection,
// since until it is saved, the result is nowhere else.

import { button, html } from "./dom.js";
import { comparison } from "./fit_comparison.js";
import { resultKeys } from "./fit_result.js";
import { post, sentenceOf, stemOf } from "./fit_transfer.js";
import { get, HttpError, pause } from "./http.js";

/** @import { FitReport } from "./fit_comparison.js" */
/** @import { Context, Mirror } from "./mirror.js" */

/** The daemon's own limit. Some browsers hide a refusal that comes while they are sending. */
const largestMebibytes = 32;

const layouts = [
  ["", "Automatic"],
  ["mono", "Mono"],
  ["stereo", "Stereo"],
  ["true-stereo", "True stereo"],
  ["b-format", "B-format"],
];

/** @type {{room: File, reverb: string, mirror: Mirror}[]} Those that came while a dialog was open. */
const waiting = [];
/** @type {(() => void) | null} Tells the open dialog that another room is waiting. */
let announceRoom = null;

/**
 * @param {AbortSignal} signal
 * @returns {Promise<{busy: boolean, progress: number}>}
 */
const daemonsWork = async (signal) => (await get("/server/fit", signal)).json();

/**
 * The daemon fits one room at a time, and takes a moment to stop one, so this waits for its turn.
 * @param {File} room
 * @param {string} layout
 * @param {HTMLElement} holder Where the progress is shown.
 * @param {AbortSignal} signal
 * @returns {Promise<FitReport>}
 */
async function fit(room, layout, holder, signal) {
  if (room.size > largestMebibytes * 2 ** 20) {
    throw new HttpError(413, `${room.name}: it is larger than ${largestMebibytes} MiB`);
  }
  const step = html("p", {}, "Measuring and fitting…");
  const bar = html("progress", { "aria-label": "Fitting" });
  holder.replaceChildren(step, bar);
  while ((await daemonsWork(signal)).busy) {
    step.textContent = "Waiting for the daemon to finish another room…";
    await pause(250);
  }
  step.textContent = "Measuring and fitting…";

  const finished = new AbortController();
  async function follow() {
    for (;;) {
      await pause(250);
      const { progress } = await daemonsWork(finished.signal);
      if (progress > 0) bar.value = progress;
    }
  }
  // The upload reports any trouble.
  follow().catch(() => {});
  try {
    const query = { name: room.name, ...(layout && { layout }) };
    return await (await post("/server/fit", query, room, signal)).json();
  } catch (error) {
    if (!(error instanceof HttpError && error.status === 429)) throw error;
  } finally {
    finished.abort();
  }
  await pause(1000);
  return fit(room, layout, holder, signal);
}

/** Closing the dialog stops its fit, and opens the next room's. */
function openNextRoom() {
  announceRoom = null;
  const next = waiting.shift();
  if (!next) return;
  const { room, reverb, mirror } = next;
  const life = new AbortController();
  let attempt = new AbortController();
  let hasWorkToLose = true;
  const close = () => dialog.close();

  async function fitWithChosenLayout() {
    attempt.abort();
    const { signal } = (attempt = new AbortController());
    hasWorkToLose = true;
    keys.replaceChildren();
    try {
      const report = await fit(room, layout.value, body, signal);
      // It may scroll, and a keyboard must be able to.
      body.tabIndex = 0;
      body.replaceChildren(...comparison(report, signal));
      const preset = new Blob([report.preset], { type: "application/yaml" });
      const on = { kept: () => (hasWorkToLose = false), loaded: close };
      keys.replaceChildren(...resultKeys(preset, stemOf(room), reverb, { mirror, signal }, on));
    } catch (error) {
      if (signal.aborted) return;
      hasWorkToLose = false;
      body.replaceChildren(html("p", { class: "problem", role: "alert" }, sentenceOf(error)));
      keys.replaceChildren(button({}, fitWithChosenLayout, "Try again"));
    }
  }

  function showWaiting() {
    const names = waiting.map((other) => other.room.name).join(", ");
    queue.replaceChildren(
      ...(names ? ["Next, when you close this: ", html("bdi", {}, names)] : []),
    );
  }

  const title = html("h2", { id: "fit-title" }, "Match a room ", html("bdi", {}, room.name));
  const queue = html("p", { class: "queue", "aria-live": "polite" });
  const layout = html(
    "select",
    { id: "fit-layout" },
    ...layouts.map(([value, words]) => html("option", { value }, words)),
  );
  const body = html("div", { class: "report" });
  const keys = html("div", { class: "file-keys" });
  const dialog = html(
    "dialog",
    { class: "fit", "aria-labelledby": "fit-title" },
    html("div", { class: "line" }, title, button({}, close, "Close")),
    queue,
    html("p", { class: "layout" }, html("label", { for: layout.id }, "Channels"), layout),
    body,
    keys,
  );
  layout.addEventListener("change", fitWithChosenLayout);
  dialog.addEventListener("close", () => {
    life.abort();
    attempt.abort();
    dialog.remove();
    openNextRoom();
  });
  // Without a connection nothing else takes a dropped file, and the browser would leave the page.
  for (const type of ["dragover", "drop"]) {
    document.addEventListener(type, (event) => event.preventDefault(), { signal: life.signal });
  }
  announceRoom = () => (hasWorkToLose ? showWaiting() : close());
  document.body.append(dialog);
  dialog.showModal();
  showWaiting();
  fitWithChosenLayout();
}

/**
 * A room never takes the place of one that is being fitted, or of a result that hasn't been kept.
 * @param {File} room
 * @param {string} reverb
 * @param {Context} context
 */
export function matchRoom(room, reverb, { mirror }) {
  waiting.push({ room, reverb, mirror });
  (announceRoom ?? openNextRoom)();
}
