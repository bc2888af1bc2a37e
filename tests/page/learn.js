// Teaches the daemon at the given URL a MIDI controller, at both widths and with both hands. Each
// line that it prints is a MIDI message, which tests/e2e/test_page_midi.py has a JACK client send.

import assert from "node:assert/strict";

import { openPage, startBrowser, widths } from "./browser.js";
import { eventually } from "./daemon.js";

const url = process.argv[2];
const valueAt = async (path) => (await (await fetch(url + path)).json()).VALUE[0];
const presses = [(locator) => locator.tap(), (locator) => locator.press("Enter")];
let controller = 0x14;

async function teach(page, press, label, name) {
  const key = (words) => press(page.getByRole("button", { name: words, exact: true }));
  const says = (words) => page.getByRole("complementary").getByText(words).waitFor();
  const move = (value) => console.log(`b0 ${controller.toString(16)} ${value}`);
  async function brings(value, position) {
    // A move just after the daemon's own feedback may be taken for its echo.
    const frames = () => valueAt("status/frames");
    const start = await frames();
    await eventually(frames, (now) => now >= start + 9600);
    move(value);
    await eventually(() => valueAt(`reverb/norm/${name}`), position);
  }
  async function pick() {
    await key("MIDI learn");
    await key(`Learn ${label}`);
    await says("Move a control");
  }

  controller++;
  await pick();
  move("40");
  await says("Learnt");
  await key("Done");
  await brings("00", 0);

  // A wait that is left ends, and keeps what was learnt.
  await pick();
  await key("Done");
  await eventually(() => valueAt("status/learning"), "");
  await brings("7f", 1);
  return { key, says, pick };
}

const browser = await startBrowser();
try {
  const labels = ["Decay", "Size", "Mix", "Gain"];
  for (const device of Object.values(widths)) {
    const page = await openPage(browser, url, device);
    for (const press of presses) {
      const label = labels.shift();
      const { key, says, pick } = await teach(page, press, label, label.toLowerCase());
      if (label !== "Size" && label !== "Mix") continue;
      await pick();
      await key("Forget");
      await says("forgotten");
      await key("Done");
    }
    assert.deepEqual(page.errors, []);
    await page.close();
  }
} finally {
  await browser.close();
}
