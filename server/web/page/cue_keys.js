// The keys that fire a scene. Each takes only a clean press, and its cue goes out at once or never.

import { html } from "./dom.js";
import { pause } from "./http.js";
import { tell } from "./notice.js";
import { nextAddress } from "./scene_order.js";
import { doubleTapMilliseconds } from "./shield.js";

/** @import { Context } from "./mirror.js" */

/** A finger rolls less than this in a firm press. */
const slidePixels = 20;
/** A touch that lasts longer is a hand at rest. */
const restMilliseconds = 1500;
/** No fingertip is this wide. */
const palmPixels = 90;
/** A cue that came any later would be a surprise. */
const lateMilliseconds = 500;

/**
 * @typedef {object} Cue
 * @property {string} scene The name of the one that it leads to.
 * @property {[address: string, ...values: string[]]} message
 */

/**
 * A press is clean if one finger came down, stayed where it was, and soon lifted.
 * @param {HTMLElement} key
 * @param {(time: number) => (slip: string) => void} begin Gives what is to be told, as the press
 *   ends, why it wasn't clean, or "".
 */
function followPresses(key, begin) {
  key.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    const end = begin(down.timeStamp);
    const press = new AbortController();
    const options = { capture: true, signal: press.signal };
    const crowded = "another finger was on the screen";
    let slip = down.isPrimary ? "" : crowded;
    /** @param {PointerEvent} event */
    function follow({ type, pointerId, pointerType, x, y, width, height, timeStamp }) {
      if (pointerId !== down.pointerId) {
        if (type === "pointerdown") slip = crowded;
        return;
      }
      if (Math.hypot(x - down.x, y - down.y) > slidePixels) slip ||= "the press slid";
      if (Math.max(width, height) > palmPixels) slip ||= "the touch was as wide as a palm";
      if (pointerType !== "mouse" && timeStamp - down.timeStamp > restMilliseconds) {
        slip ||= "the finger rested on the key";
      }
      if (type === "pointerup" || type === "pointercancel") press.abort();
      if (type !== "pointerup") return;
      end(key.contains(document.elementFromPoint(x, y)) ? slip : "the press slid");
    }
    follow(down);
    addEventListener("pointerdown", follow, options);
    addEventListener("pointermove", follow, options);
    addEventListener("pointerup", follow, options);
    addEventListener("pointercancel", follow, options);
  });
  // A click from the keyboard or a screen reader has no pointer.
  key.addEventListener("click", ({ detail, timeStamp }) => detail === 0 && begin(timeStamp)(""));
  key.addEventListener("contextmenu", (menu) => menu.preventDefault());
}

/**
 * The keys share a pause after each press and each move of the show, whoever made it. So a bounce
 * fires one cue, and so do a finger and a foot switch together.
 * @param {Context} context
 */
export function cueKeys({ mirror, signal }) {
  /** @type {Map<HTMLElement, () => Cue | undefined>} */
  const keys = new Map();
  let readyAt = 0;
  let timer = 0;
  /** @type {unknown} */
  let next = null;

  function refresh() {
    for (const [key, cue] of keys) {
      key.classList.toggle("idle", !cue());
      key.setAttribute("aria-disabled", String(timer !== 0 || !cue()));
    }
  }

  function rest() {
    readyAt = performance.now() + doubleTapMilliseconds;
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = 0;
      refresh();
    }, doubleTapMilliseconds);
    refresh();
  }

  /**
   * A socket delivers what it has been given whenever the network returns. So the cue goes only
   * behind a prompt answer, which also shows that the show still stands where the page has it.
   * Ends with the refusal, if any.
   * @param {Cue} cue
   */
  async function fire({ message }) {
    const [expected, asked] = [next, performance.now()];
    const answers = await Promise.race([mirror.answersIfAny(nextAddress), pause(lateMilliseconds)]);
    if (!answers || performance.now() - asked > lateMilliseconds) {
      return "Nothing was fired: the daemon did not answer in time.";
    }
    if (next !== expected) return "Nothing was fired: the show has just moved.";
    return mirror.command(...message);
  }

  mirror.watch(nextAddress, signal, (name) => {
    if (name === next) return;
    next = name;
    rest();
  });

  return {
    /** To be called when a key's cue may have changed. */
    refresh,
    /**
     * @param {string} kind
     * @param {() => Cue | undefined} cue
     * @param {(Node | string)[]} children
     */
    add(kind, cue, ...children) {
      const key = html("button", { type: "button", class: `key cue ${kind}` }, ...children);
      keys.set(key, cue);
      followPresses(key, (time) => {
        const meant = cue();
        const isEarly = time < readyAt;
        return async (slip) => {
          if (!meant) return;
          if (cue()?.scene !== meant.scene) slip ||= "the show has just moved";
          if (slip) return tell(`Nothing was fired: ${slip}.`);
          rest();
          if (!isEarly) tell(await fire(meant));
        };
      });
      refresh();
      return key;
    },
  };
}
