// Connects to the daemon, builds the page from its tree, and shows when the connection is lost.

import { byId, capitalised } from "./dom.js";
import { hasToken, setToken } from "./http.js";
import { Link } from "./link.js";
import { Mirror } from "./mirror.js";
import { tell } from "./notice.js";
import { panelParts } from "./panel.js";
import { statusParts } from "./status.js";
import { showTabs } from "./tabs.js";
import { reverbsOf } from "./tree.js";

const panel = byId("panel", HTMLElement);
const status = byId("status", HTMLElement);
const link = new Link();
const mirror = new Mirror(link, tell);
let life = new AbortController();

/** @param {import("./tree.js").Reverb} reverb */
function openReverb(reverb) {
  life.abort();
  life = new AbortController();
  const context = { mirror, signal: life.signal };
  panel.replaceChildren(...panelParts(reverb, context));
  status.replaceChildren(...statusParts(reverb.name, context));
}

/** @param {string} problem Empty while all is well. */
function showConnection(problem) {
  const banner = byId("connection", HTMLElement);
  if (banner.textContent !== problem) banner.textContent = problem;
  panel.inert = status.inert = byId("tabs", HTMLElement).inert = problem !== "";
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

// A link may carry the token. It doesn't stay in the address bar.
const givenToken = new URLSearchParams(location.search).get("token");
if (givenToken) {
  setToken(givenToken);
  history.replaceState(null, "", `/${location.hash}`);
}

link.run({
  opened(tree) {
    life.abort();
    mirror.takeTree(tree);
    showConnection("");
    showTabs(reverbsOf(tree), openReverb);
  },
  heard: (message) => mirror.takeMessage(message),
  nodeChanged: (node) => mirror.takeChoices(node),
  lost: (why) =>
    showConnection(`${capitalised(why || "no connection to the daemon")}. Trying again…`),
  needsToken: askForToken,
});
