// Connects to the daemon, builds the page from its tree, and shows when the connection is lost.

import { byId, capitalised } from "./dom.js";
import { offerEvents } from "./events.js";
import { hasToken, setToken } from "./http.js";
import { offerLearning } from "./learn.js";
import { followLibrary } from "./library.js";
import { Link } from "./link.js";
import { Mirror } from "./mirror.js";
import { tell } from "./notice.js";
import { overview } from "./overview.js";
import { panelParts } from "./panel.js";
import { offerPanic } from "./panic.js";
import { offerPresetFiles } from "./preset_files.js";
import { sceneView } from "./scenes.js";
import { raiseShield } from "./shield.js";
import { meters, readings } from "./status.js";
import { showTabs } from "./tabs.js";
import { reverbsOf, sceneAddressesOf } from "./tree.js";

/** @import { View } from "./tabs.js" */
/** @import { Reverb } from "./tree.js" */

const panel = byId("panel", HTMLElement);
const status = byId("status", HTMLElement);
const link = new Link();
const mirror = new Mirror(link, tell);
const followMidi = offerLearning(mirror);
const followEvents = offerEvents(mirror);
let life = new AbortController();
/** @type {Reverb[]} */
let reverbs = [];
let sceneAddresses = { scene: "", scenes: "" };

/** @param {View} view */
function open(view) {
  life.abort();
  life = new AbortController();
  const context = { mirror, signal: life.signal };
  status.replaceChildren(readings(context));
  followEvents(reverbs, context);
  if (view instanceof HTMLElement) return panel.replaceChildren(view);
  const { name } = typeof view === "string" ? reverbs[0] : view;
  followMidi(name, reverbs, context);
  if (view === "scenes") {
    const names = reverbs.map((reverb) => reverb.name);
    return panel.replaceChildren(sceneView(sceneAddresses, names, context));
  }
  if (view === "overview") {
    panel.replaceChildren(overview(reverbs, context));
  } else {
    panel.replaceChildren(...panelParts(view, context));
    status.prepend(meters(view.name, context));
  }
  followLibrary(name, context);
  offerPresetFiles(name, context);
}

/** @param {string} problem Empty while all is well. */
function showConnection(problem) {
  const banner = byId("connection", HTMLElement);
  if (banner.textContent !== problem) banner.textContent = problem;
  for (const id of ["panel", "status", "tabs"]) byId(id, HTMLElement).inert = problem !== "";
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

// After a click, the keys that scroll the page would work the control. Only Tab gives one the focus.
panel.addEventListener("click", ({ detail, target }) => {
  const key = target instanceof Element && target.closest("button, [type=radio]");
  if (detail > 0 && key instanceof HTMLElement) key.blur();
});

offerPanic(mirror, () => reverbs[0]?.name);
link.run({
  opened(tree) {
    const willShift = document.querySelector(".overview, #chooser[open], #question[open]") !== null;
    life.abort();
    mirror.takeTree(tree);
    showConnection("");
    const hadPanel = panel.hasChildNodes();
    const top = panel.offsetTop;
    reverbs = reverbsOf(tree);
    sceneAddresses = sceneAddressesOf(tree);
    showTabs(reverbs, open);
    // A finger may be on its way to a place that another control has just taken.
    if (willShift || (hadPanel && panel.offsetTop !== top)) raiseShield();
  },
  heard: (message) => mirror.takeMessage(message),
  nodeChanged: (node) => mirror.takeChoices(node),
  lost: (why) =>
    showConnection(`${capitalised(why || "no connection to the daemon")}. Trying again…`),
  needsToken: askForToken,
});
