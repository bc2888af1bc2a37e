// Lets a pointer move a control. A finger never makes it jump, since the sound may be live.

/**
 * How far a move of the pointer turns a control of that size, where 1 is all the way.
 * @typedef {(right: number, up: number, size: DOMRect) => number} Gearing
 */

const knobTravelPixels = 220;
/** The ends of a track that the middle of its cap doesn't reach, as in sliders.css. */
const capPixels = 16;
/** A finger that sets out to scroll slips less than this along the track. */
const slackPixels = 4;
/** A press that moves further than this is no tap. */
const tapPixels = 8;
const doubleTapMilliseconds = 400;

/** @type {Record<"knob" | "across" | "upright", Gearing>} */
export const gearings = {
  knob: (right, up) => (right + up) / knobTravelPixels,
  across: (right, _, { width }) => right / (width - capPixels),
  upright: (_, up, { height }) => up / (height - capPixels),
};

/**
 * @param {HTMLElement} track
 * @param {HTMLInputElement} input The range that the track stands for.
 * @param {Gearing} gearing
 */
export function followDrags(track, input, gearing) {
  const steps = Number(input.max);
  let isDragging = false;
  track.addEventListener("pointerdown", (down) => {
    isDragging = false;
    const isMouse = down.pointerType === "mouse";
    // Away from its grip, an upright fader leaves a finger to scroll the page.
    const scrolls = !isMouse && gearing === gearings.upright && down.target === track;
    if (down.button !== 0 || scrolls) return;
    track.setPointerCapture(down.pointerId);
    const size = track.getBoundingClientRect();
    let position = input.valueAsNumber / steps;
    let slack = isMouse ? 0 : gearing(slackPixels, slackPixels, size);
    let last = down;

    /** @param {number} wanted */
    function moveTo(wanted) {
      position = Math.min(1, Math.max(0, wanted));
      input.valueAsNumber = position * steps;
      input.dispatchEvent(new Event("input"));
    }

    if (isMouse && gearing !== gearings.knob) {
      const inset = capPixels / 2;
      const at = gearing(down.x - size.left - inset, size.bottom - inset - down.y, size);
      if (Math.abs(at - position) > gearing(inset, inset, size)) moveTo(at);
    }
    track.onpointermove = (move) => {
      // Up or down across a fader, a finger scrolls the page.
      isDragging ||=
        gearing !== gearings.across || Math.abs(move.x - down.x) > Math.abs(move.y - down.y);
      const turn = gearing(move.x - last.x, last.y - move.y, size);
      if (move.pointerId !== down.pointerId || Math.abs(turn) <= slack) return;
      slack = 0;
      last = move;
      moveTo(position + turn / (move.shiftKey ? 8 : 1));
    };
  });
  track.addEventListener("lostpointercapture", () => (track.onpointermove = null));
  // Unless its moves are cancelled, Chromium takes a quick drag for a flick even where nothing
  // scrolls, and swallows the next tap as the one that stops it. That tap may be on Mute.
  track.addEventListener(
    "touchmove",
    (move) => isDragging && move.cancelable && move.preventDefault(),
    { passive: false },
  );
  track.addEventListener("click", () => input.focus({ preventScroll: true }));
}

/**
 * Not every phone's browser sends `dblclick`, and a mouse sends it after two quick drags too.
 * @param {HTMLElement} track
 * @param {() => void} act
 */
export function onDoubleTap(track, act) {
  /** @type {PointerEvent | null} */
  let press = null;
  let lastTap = -Infinity;
  track.addEventListener("pointerdown", (down) => (press = down.button === 0 ? down : null));
  track.addEventListener("pointermove", ({ x, y }) => {
    if (press && Math.hypot(x - press.x, y - press.y) > tapPixels) press = null;
  });
  track.addEventListener("pointerup", ({ timeStamp }) => {
    const isSecond = press !== null && timeStamp - lastTap < doubleTapMilliseconds;
    lastTap = press && !isSecond ? timeStamp : -Infinity;
    press = null;
    if (isSecond) act();
  });
}
