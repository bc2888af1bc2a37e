// Connects to the daemon, builds the page from its tree, and shows when the connection is lost.

import { byId, capitalised } from "./dom.js";
import { hasToken, setToken } from "./http.js";
import { offerLearning } from "./learn.js";
import { Link } from "./link.js";
import { Mirror } from "./mirror.js";
import { tell } from "./notice.js";
import { overview } from "./overview.js";
import { panelParts } from "./panel.js";
import { setMode } from "./picker.js";
import { offerPresetFiles } from "./preset_files.js";
import { meters, readings } from "./status.js";
import { showTabs } from "./tabs.js";
import { reverbsOf } from "./tree.js";

/** @import { Reverb } from "./tree.js" */

const panel = byId("panel", HTMLElement);
const status = byId("status", HTMLElement);
const link = new Link();
const mirror = new Mirror(link, tell);
let life = new AbortController();

/**
 * @param {Reverb[]} reverbs
 * @param {Reverb} [reverb] With none, it opens the overview.
 */
function open(reverbs, reverb) {
  life.abort();
  life = new AbortController();
  const context = { mirror, signal: life.signal };
  panel.replaceChildren(...(reverb ? panelParts(reverb, context) : [overview(reverbs, context)]));
  status.replaceChildren(...(reverb ? [meters(reverb.name, context)] : []), readings(context));
  offerPresetFiles((reverb ?? reverbs[0]).name, context);
  // At the root, a reverb that is called `panic` would get the message.
  byId("panic", HTMLElement).onclick = async () =>
    tell(
      (await mirror.command(`/${reverbs[0].name}/panic`)) ||
        "Muted and cleared. Mute lets the sound in again.",
    );
}

/** @param {string} problem Empty while all is well. */
function showConnection(problem) {
  const banner = byId("connection", HTMLElement);
  if (banner.textContent !== problem) banner.textContent = problem;
  for (const id of ["panel", "status", "tabs", "tools"])
    byId(id, HTMLElement).inert = problem !== "";
  setMode(null);
  mirror.abandonCommands();
  if (problem) life.abort();
}

/** @returns {Promise<void>} */
function askForToken() {
  const dialog = byId("token", HTMLDialogElement);
  const input = byId("token-text", HTMLInputElement);
  showConnection("This daemon needs its token.");
  byId("token-problem", HTMLElement).textContent = hasToken()
    ? "The daemon refused that token."
    : "";
  input.value = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      setToken(input.value);
      resolve();
    };
  });
}

for (const closer of document.querySelectorAll("dialog .close")) {
  closer.addEventListener("click", () => closer.closest("dialog")?.close());
}

offerLearning(mirror);
link.run({
  opened(tree) {
    life.abort();
    mirror.takeTree(tree);
    showConnection("");
    const reverbs = reverbsOf(tree);
    showTabs(reverbs, (reverb) => open(reverbs, reverb));
  },
  heard: (message) => mirror.takeMessage(message),
  nodeChanged: (node) => mirror.takeChoices(node),
  lost: (why) =>
    showConnection(`${capitalised(why || "no connection to the daemon")}. Trying again…`),
  needsToken: askForToken,
});
