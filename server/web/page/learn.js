// MIDI learn: pick a control here, then move one on the controller.

import { byId } from "./dom.js";
import { addMode, showGuide } from "./picker.js";

/** @import { Mirror } from "./mirror.js" */
/** @import { Subject } from "./picker.js" */

/** The daemon waits 30 s, and doesn't say why a wait has ended. */
const timeUpMilliseconds = 29_000;

/**
 * `/reverb/decay` has `/reverb/learn/decay`.
 * @param {string} verb
 * @param {Subject} subject
 */
const addressTo = (verb, { address = "" }) => address.replace(/^\/[^/]+/, `$&/${verb}`);

/** @param {Mirror} mirror */
export function offerLearning(mirror) {
  const forgetKey = byId("guide-forget", HTMLElement);
  /** @type {Subject | null} */
  let picked = null;
  /** @type {number | null} When the daemon began to wait for the picked control. */
  let waitingSince = null;

  /** @param {Subject} subject */
  async function learn(subject) {
    picked = subject;
    waitingSince = null;
    forgetKey.hidden = false;
    const [refusal, [status]] = await Promise.all([
      mirror.command(addressTo("learn", subject)),
      mirror.answers("/status/learning"),
    ]);
    const isWaiting = status?.[0] === subject.address;
    // The mode was left meanwhile.
    if (!picked && isWaiting) mirror.command(addressTo("forget", subject));
    if (picked !== subject) return;
    if (!isWaiting) return showGuide(subject.label, refusal || "The daemon is not listening.");
    waitingSince = performance.now();
    showProgress();
  }

  function showProgress() {
    if (!picked || waitingSince === null) return;
    const [address] = mirror.values("/status/learning");
    if (address === picked.address) {
      const hasPort = mirror.values("/status/midi")[0] !== "off";
      const advice = hasPort
        ? "Move a control on the MIDI device, within 30 seconds."
        : "The daemon has no MIDI port yet. If none opens, its log says why.";
      return showGuide(picked.label, advice);
    }
    const isTimeUp = performance.now() - waitingSince > timeUpMilliseconds;
    waitingSince = null;
    if (address) showGuide(picked.label, `Another client is learning ${address} instead.`);
    else if (isTimeUp) showGuide(picked.label, "No MIDI control moved. Press it to try again.");
    else showGuide(picked.label, "Learnt. Press another control, or Done.");
  }

  /** While the daemon waits, `forget` only ends the wait. */
  function stopWaiting() {
    if (picked && waitingSince !== null) mirror.command(addressTo("forget", picked));
    waitingSince = null;
  }

  forgetKey.addEventListener("click", async () => {
    const subject = picked;
    if (!subject) return;
    stopWaiting();
    const refusal = await mirror.command(addressTo("forget", subject));
    if (picked === subject) showGuide(subject.label, refusal || "What it learnt is forgotten.");
  });

  mirror.watchAll(["/status/learning", "/status/midi"], new AbortController().signal, showProgress);

  addMode({
    key: byId("learn", HTMLElement),
    verb: "Learn",
    takes: ({ address }) => address !== undefined,
    pick: learn,
    enter: () => showGuide("MIDI learn", "Press the control that a MIDI device should work."),
    leave() {
      stopWaiting();
      picked = null;
      forgetKey.hidden = true;
    },
  });
}
