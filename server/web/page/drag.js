// Lets a pointer move a control. The sound may be live, so a finger moves one only sideways, and from
// where it stands. Up and down is always a scroll.

import { doubleTapMilliseconds } from "./shield.js";

/**
 * @typedef {object} Gearing
 * @property {(right: number, up: number, size: DOMRect) => number} along How far a mouse's move
 *   goes the control's way.
 * @property {(size: DOMRect) => number} travel The pixels from one end to the other.
 */

/** The ends of a track that the middle of its cap doesn't reach, as in sliders.css. */
const capPixels = 16;
/** A finger rolls less than this in a tap. */
const tapPixels = 4;
/** A finger that sets out to scroll has shown so by then. */
const scrollPixels = 12;

/** @type {Record<"knob" | "fader", Gearing>} */
export const gearings = {
  knob: { along: (right, up) => right + up, travel: () => 220 },
  fader: {
    along: (right, up, { width, height }) => (height > width ? up : right),
    travel: ({ width, height }) => Math.max(width, height) - capPixels,
  },
};

/**
 * @param {HTMLElement} track
 * @param {HTMLInputElement} input The range that the track stands for.
 * @param {Gearing} gearing
 */
export function followDrags(track, input, gearing) {
  const steps = Number(input.max);
  let isDragging = false;
  /** Finer than the input, which rounds to its steps. */
  let position = 0;

  /** @param {number} wanted */
  function moveTo(wanted) {
    position = Math.min(1, Math.max(0, wanted));
    input.valueAsNumber = position * steps;
    input.dispatchEvent(new Event("input"));
  }

  /** @param {number} turn */
  function moveBy(turn) {
    // A fade or another client may have moved the control under a resting finger.
    if (Math.abs(input.valueAsNumber - position * steps) > 0.5) {
      position = input.valueAsNumber / steps;
    }
    moveTo(position + turn);
  }

  track.addEventListener("pointerdown", (down) => {
    const isMouse = down.pointerType === "mouse";
    if (down.button !== 0 || track.onpointermove) return;
    track.setPointerCapture(down.pointerId);
    const size = track.getBoundingClientRect();
    const travel = gearing.travel(size);
    let last = down;
    isDragging = isMouse;
    position = input.valueAsNumber / steps;

    if (isMouse && gearing !== gearings.knob) {
      const at = gearing.along(down.x - size.left, size.bottom - down.y, size) - capPixels / 2;
      if (Math.abs(at - position * travel) > capPixels / 2) moveTo(at / travel);
    }
    track.onpointermove = (move) => {
      if (move.pointerId !== down.pointerId) return;
      const [right, up] = [move.x - last.x, last.y - move.y];
      const distance = Math.hypot(right, up);
      if (!isDragging && distance <= scrollPixels) return;
      last = move;
      if (!isMouse && Math.abs(right) < 1.5 * Math.abs(up)) {
        // What has begun as a scroll stays one.
        if (!isDragging) track.onpointermove = null;
        return;
      }
      const along = isMouse ? gearing.along(right, up, size) : right;
      const pixels = along * (isDragging ? 1 : 1 - scrollPixels / distance);
      isDragging = true;
      if (pixels !== 0) moveBy(pixels / travel / (move.shiftKey ? 8 : 1));
    };
    track.onlostpointercapture = ({ pointerId }) => {
      if (pointerId !== down.pointerId) return;
      track.onpointermove = null;
      isDragging = false;
    };
  });
  // Unless its moves are cancelled, Chromium takes a quick drag for a flick even where nothing
  // scrolls, and swallows the next tap as the one that stops it. That tap may be on Mute.
  track.addEventListener(
    "touchmove",
    (move) => isDragging && move.cancelable && move.preventDefault(),
    { passive: false },
  );
}

/**
 * Not every phone's browser sends `dblclick`, and a mouse sends it after two quick drags too.
 * @param {HTMLElement} track
 * @param {(isMouse: boolean) => void} act
 */
export function onDoubleTap(track, act) {
  /** @type {PointerEvent | null} */
  let press = null;
  let lastTap = -Infinity;
  track.addEventListener("pointerdown", (down) => (press = down.button === 0 ? down : null));
  track.addEventListener("pointermove", ({ x, y }) => {
    if (press && Math.hypot(x - press.x, y - press.y) > tapPixels) press = null;
  });
  // At the click, or that would fall on whatever `act` has opened.
  track.addEventListener("click", ({ timeStamp }) => {
    const isSecond = press !== null && timeStamp - lastTap < doubleTapMilliseconds;
    lastTap = press && !isSecond ? timeStamp : -Infinity;
    if (isSecond) act(press?.pointerType === "mouse");
    press = null;
  });
}
