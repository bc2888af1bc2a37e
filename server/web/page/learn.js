// MIDI learn: pick a control here, then move one on the controller. Whether the daemon waits, and
// what came of it, is always the daemon's own word.

import { bindingList } from "./bindings.js";
import { button, byId, html } from "./dom.js";
import { tell } from "./notice.js";
import { addMode, showGuide } from "./picker.js";

/** @import { Context, Mirror } from "./mirror.js" */
/** @import { Reverb } from "./tree.js" */

/**
 * @typedef {object} Lesson
 * @property {string} label
 * @property {string} address
 * @property {number[]} steps Empty, or the argument of a step.
 */

/** What a foot switch is wanted for, and has no control of its own to pick. */
const footSwitches = [
  { label: "Previous preset", name: "step/preset", steps: [-1] },
  { label: "Next preset", name: "step/preset", steps: [1] },
  { label: "Previous scene", name: "scenes/previous", steps: [] },
  { label: "Next scene", name: "scenes/next", steps: [] },
  { label: "Panic", name: "panic", steps: [] },
  { label: "Resume", name: "resume", steps: [] },
];

const statuses = ["/status/learning", "/status/learn_result", "/status/midi"];

/**
 * As `/status/learning` spells it.
 * @param {Lesson} lesson
 */
const subjectOf = ({ address, steps }) => [address, ...steps].join(" ");

/**
 * `/reverb/decay` has `/reverb/learn/decay`.
 * @param {string} address
 */
const learnAddress = (address) => address.replace(/^\/[^/]+/, "$&/learn");

/**
 * Returns what is to be called whenever the page opens a reverb.
 * @param {Mirror} mirror
 */
export function offerLearning(mirror) {
  const section = byId("midi", HTMLElement);
  const waitBar = byId("midi-wait", HTMLElement);
  const list = bindingList(mirror);
  let reverb = "";
  let isOn = false;
  let hasWaited = false;
  let refusal = "";
  /** @type {Lesson | null} The last that this page asked for. */
  let asked = null;

  function show() {
    const [awaited, result, api] = statuses.map((status) => String(mirror.values(status)[0] ?? ""));
    // Outside the mode the controls keep working, whoever has asked for the lesson.
    waitBar.hidden = isOn || !awaited || section.inert;
    byId("midi-wait-text", HTMLElement).textContent = `MIDI learn is waiting for ${awaited}.`;
    section.hidden = !isOn;
    if (!isOn) return;
    hasWaited ||= awaited !== "";
    const title = asked && (!awaited || awaited === subjectOf(asked)) ? asked.label : "MIDI learn";
    let text = "Press the control that a MIDI device should work.";
    if (refusal) text = refusal;
    else if (hasWaited && result) text = `${result}.`;
    else if (awaited && api === "off") text = "No MIDI port is open yet. The log says why.";
    else if (awaited) text = `Move a control on the MIDI device for ${awaited}.`;
    showGuide(title, text);
  }

  /** @param {Lesson} lesson */
  async function learn(lesson) {
    asked = lesson;
    list.narrowTo(lesson.address, lesson.steps.join(" "));
    const [answer] = await Promise.all([
      mirror.command(learnAddress(lesson.address), ...lesson.steps),
      ...statuses.map((status) => mirror.answers(status)),
    ]);
    if (asked !== lesson) return;
    refusal = answer;
    hasWaited = true;
    show();
  }

  /**
   * It names the lesson, so that one which another client has begun since goes on.
   * @param {string} subject
   */
  const cancel = (subject) => mirror.command(`/${reverb}/bindings/cancel`, subject);

  const keys = footSwitches.map(({ label, name, steps }) =>
    button(
      {},
      () => learn({ label, address: `/${reverb}/${name}`, steps }),
      `Learn ${label.toLowerCase()}`,
    ),
  );
  section.append(list.element, html("div", { class: "lessons" }, ...keys, list.allKey));
  byId("midi-wait-cancel", HTMLElement).addEventListener("click", () =>
    cancel(String(mirror.values("/status/learning")[0])).then(tell),
  );

  addMode({
    key: byId("learn", HTMLElement),
    verb: "Learn",
    takes: ({ address }) => address !== undefined,
    pick: ({ label, address = "" }) => learn({ label, address, steps: [] }),
    enter() {
      isOn = true;
      show();
    },
    leave() {
      if (asked) cancel(subjectOf(asked));
      isOn = hasWaited = false;
      asked = null;
      refusal = "";
      list.narrowTo("", "");
      show();
    },
  });

  /**
   * @param {string} name The reverb that the foot switches are taught for.
   * @param {Reverb[]} reverbs
   * @param {Context} context
   */
  return (name, reverbs, { signal }) => {
    reverb = name;
    section.inert = false;
    signal.addEventListener("abort", () => {
      section.inert = true;
      show();
    });
    mirror.watchAll(statuses, signal, show);
    list.follow(reverbs, signal);
  };
}
