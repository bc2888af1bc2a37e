// The keys that download the show as one file, and that upload one in its place.

import { button, capitalised, html } from "./dom.js";
import { acceptDrops, fileKey, offerFile, post, sentenceOf } from "./fit_transfer.js";
import { get } from "./http.js";
import { tell } from "./notice.js";
import { ask } from "./question.js";

/** @import { SceneOrder } from "./scene_order.js" */

/** It outlasts the view, which the page builds anew if a transfer has cost it the connection. */
const outcome = html("p", { role: "status" });
/** A transfer goes on when the view ends, since the daemon may have taken the file by then. */
const { signal: endless } = new AbortController();

/** @param {string} sentence */
function say(sentence) {
  outcome.textContent = sentence;
  if (outcome.offsetParent === null) tell(sentence);
}

async function download() {
  say("Downloading the show…");
  try {
    const response = await get("/server/show", endless);
    const [, name = "show.yaml"] =
      /filename="(.+)"/.exec(response.headers.get("Content-Disposition") ?? "") ?? [];
    offerFile(await response.blob(), name);
    say("");
  } catch (error) {
    say(capitalised(sentenceOf(error)));
  }
}

/**
 * @param {SceneOrder} order
 * @param {() => void} reveal Brings these keys into sight.
 * @param {AbortSignal} signal
 */
export function showFileKeys(order, reveal, signal) {
  /** @param {File[]} files */
  function upload([file, ...others]) {
    if (others.length > 0) return tell("Drop one show at a time");
    if (!file || document.querySelector("dialog[open]")) return;
    const count = order.scenes.length;
    const scenes = count === 1 ? "the one scene" : `all ${count} scenes`;
    const effect =
      `It replaces ${count > 0 ? `${scenes}, ` : ""}your own presets, the learnt MIDI and the ` +
      "present sound. The daemon first copies those into its backups.";
    const detail = html("p", {}, effect);
    async function act() {
      detail.textContent = "Uploading…";
      try {
        const response = await post("/server/show", {}, file, endless);
        reveal();
        say((await response.text()).trim().split("\n").map(capitalised).join("\n"));
        return "";
      } catch (error) {
        detail.textContent = effect;
        return capitalised(sentenceOf(error));
      }
    }
    const title = `Replace the show with “${file.name}”?`;
    ask({ title, more: [detail], verb: () => "Replace", act }, signal);
  }

  acceptDrops(upload, signal);
  return html(
    "div",
    { class: "file-keys" },
    outcome,
    button({}, download, "Download show"),
    ...fileKey("Upload show…", { id: "show-file" }, upload),
  );
}
