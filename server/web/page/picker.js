// The Help and MIDI modes. In either, a press picks a control instead of working it, so that a
// finger can ask about a key without changing the sound.

import { button, byId, html } from "./dom.js";

/**
 * @typedef {object} Subject
 * @property {string} label
 * @property {() => string} help
 * @property {string} [address] What a MIDI control would be bound to.
 *
 * @typedef {object} Mode
 * @property {HTMLElement} key
 * @property {string} verb Goes before a control's name, for screen readers.
 * @property {(subject: Subject) => boolean} takes
 * @property {(subject: Subject) => void} pick
 * @property {() => void} enter
 * @property {() => void} leave
 */

const guide = byId("guide", HTMLElement);
const changes = new EventTarget();
/** @type {Mode | null} */
let mode = null;
/** @type {Subject | null} */
let picked = null;

/**
 * Fills the bar at the foot of the page.
 * @param {string} title
 * @param {string} text
 */
export function showGuide(title, text) {
  byId("guide-title", HTMLElement).textContent = title;
  byId("guide-text", HTMLElement).textContent = text;
}

/** @param {Mode | null} next */
export function setMode(next) {
  // Both are about to be hidden, and would take the focus with them.
  if (document.activeElement?.matches("#guide *, .cover")) (next ?? mode)?.key.focus();
  mode?.leave();
  mode?.key.setAttribute("aria-pressed", "false");
  mode = next;
  picked = null;
  mode?.key.setAttribute("aria-pressed", "true");
  mode?.enter();
  guide.hidden = !mode;
  changes.dispatchEvent(new Event("change"));
}

/** @param {Mode} added */
export function addMode(added) {
  added.key.addEventListener("click", () => setMode(mode === added ? null : added));
}

/**
 * Wraps a control, to cover it with a button while a mode is on.
 * @param {HTMLElement} control
 * @param {Subject} subject
 * @param {{signal: AbortSignal}} context
 */
export function pickable(control, subject, { signal }) {
  const cover = button({ class: "cover" }, () => {
    picked = subject;
    mode?.pick(subject);
    changes.dispatchEvent(new Event("change"));
  });
  function update() {
    control.inert = mode !== null;
    cover.hidden = !mode?.takes(subject);
    cover.setAttribute("aria-label", `${mode?.verb ?? "Pick"} ${subject.label}`);
    cover.setAttribute("aria-current", String(picked === subject));
  }
  changes.addEventListener("change", update, { signal });
  update();
  control.title ||= subject.help();
  return html("div", { class: "slot" }, control, cover);
}

addMode({
  key: byId("help", HTMLElement),
  verb: "Explain",
  takes: () => true,
  pick: ({ label, help }) => showGuide(label, `${help()}.`),
  enter: () =>
    showGuide(
      "Help",
      "Press a control to read about it. Panic still acts: it mutes and silences every reverb. " +
        "Outside Help, a finger moves a knob or a fader sideways, and a double tap resets it.",
    ),
  leave() {},
});

byId("guide-done", HTMLElement).addEventListener("click", () => setMode(null));
document.addEventListener("keydown", ({ key }) => key === "Escape" && mode && setMode(null));
