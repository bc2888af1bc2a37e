// The page says that it never echoes, so the daemon carries out every press.

import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";

import { phone } from "./browser.js";
import { eventually } from "./daemon.js";
import { centreOf, pageTest } from "./rig.js";

pageTest(
  "no tap is dropped for repeating what another client has just set",
  async ({ page, daemon, find, reads }) => {
    const subscriptions = [];
    page.on("websocket", (socket) =>
      socket.on("framesent", ({ payload }) => {
        if (payload.includes("/subscribe")) subscriptions.push(payload.includes("no_echo"));
      }),
    );
    const shown = (pressed) => page.getByRole("button", { name: "Mute", pressed }).waitFor();
    await page.reload();
    await page.locator(".wave").waitFor();
    const { x, y } = await centreOf(find("button", "Mute"));

    // The pauses are the pace of the hands. At that pace each tap but the first repeats a value of
    // the last second, just as a late echo would.
    for (let round = 0; round < 7; ++round) {
      daemon.reply("mute on");
      await Promise.all([shown(true), pause(200)]);
      await page.touchscreen.tap(x, y);
      await reads("mute", "0");
      await shown(false);
      await page.touchscreen.tap(x, y);
      await reads("mute", "1");
      await pause(450);
      daemon.reply("mute off");
      await Promise.all([shown(false), pause(400)]);
    }

    await daemon.stop();
    await daemon.start();
    await eventually(() => subscriptions.length >= 2, true);
    assert.ok(subscriptions.every(Boolean));
    page.errors.length = 0; // the browser logs each attempt to reach the stopped daemon
  },
  { device: phone },
);
