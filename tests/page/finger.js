// A finger on the emulated screen. Unlike a locator's tap, it lands on whatever is there.

import { centreOf } from "./rig.js";

export async function fingerOn(page) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, touchPoints, timestamp) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints, timestamp });
  let at;
  return {
    async down(place) {
      at = "x" in place ? place : await centreOf(place);
      await touch("touchStart", [at]);
    },
    async move(right, down, steps = 1) {
      for (let step = 0; step < steps; step++) {
        at = { x: at.x + right / steps, y: at.y + down / steps };
        await touch("touchMove", [at]);
      }
      // The browser hands moves over with its next frame.
      await page.evaluate(() => new Promise(requestAnimationFrame));
    },
    up: () => touch("touchEnd", []),
    /** Unlike a lift, it leaves the page without a flick. */
    stop: () => touch("touchCancel", []),
    async swipe(place, right, down, steps = 4) {
      await this.down(place);
      await this.move(right, down, steps);
      await this.up();
    },
    /** A quick swipe up, after which the page glides on. */
    async flick({ x, y }) {
      const start = Date.now() / 1000 - 0.08;
      await touch("touchStart", [{ x, y }], start);
      for (let step = 1; step <= 8; step++) {
        await touch("touchMove", [{ x, y: y - 40 * step }], start + step / 100);
      }
      await touch("touchEnd", [], start + 0.08);
    },
    async tap(point, timestamp) {
      await touch("touchStart", [point], timestamp);
      await touch("touchEnd", [], timestamp);
    },
    /** The taps bear their own times, so a busy machine can't pull them apart. */
    async tapTwice(locator, secondsApart) {
      const point = await centreOf(locator);
      const now = Date.now() / 1000;
      await this.tap(point, now - secondsApart);
      await this.tap(point, now);
    },
    /** The same for several taps in one place, 30 ms apart. */
    async bounce(point, count) {
      const now = Date.now() / 1000;
      for (let tap = 0; tap < count; tap++) await this.tap(point, now + 0.03 * tap);
    },
    async hold(point, seconds) {
      const now = Date.now() / 1000;
      await touch("touchStart", [point], now - seconds);
      await touch("touchEnd", [], now);
    },
    async tapWithAnother(locator) {
      const other = { ...(await centreOf(locator)), id: 1 };
      await touch("touchStart", [{ ...at, id: 0 }, other]);
      await touch("touchEnd", [other]);
    },
  };
}
