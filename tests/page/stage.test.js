// What a performer uses, at a phone's width and a desktop's, by touch and by keyboard.

import assert from "node:assert/strict";

import { onItsSide, phone, widths } from "./browser.js";
import { eventually } from "./daemon.js";
import { fingerOn } from "./finger.js";
import { centreOf, pageTest } from "./rig.js";

async function resetByTouch(locator) {
  await (await fingerOn(locator.page())).tapTwice(locator, 0.15);
  await locator.page().getByRole("button", { name: "Reset", exact: true }).tap();
}

const hands = {
  touch: { press: (locator) => locator.tap(), reset: resetByTouch },
  keyboard: {
    press: (locator) => locator.press("Enter"),
    reset: (locator) => locator.press("Delete"),
  },
};

async function stepsEditsAndUndoes({ daemon, find, reads, shows, key }) {
  await key("Next preset");
  await reads("preset", (name) => name !== "hall");
  await key("Previous preset");
  await find("button", "Preset hall").waitFor();
  daemon.netcat("decay 9");
  await find("button", "Preset hall edited").waitFor();
  await key("Undo");
  await shows("Decay", "2.4 s");
  await find("button", "Preset hall").waitFor();
}

async function keepsPresets({ page, daemon, find, reads, key }) {
  // A question stays open until the daemon has answered, and takes every key that is pressed.
  async function settlesOn(names) {
    await page.locator("#question").waitFor({ state: "hidden" });
    await eventually(() => find("list", "Your own").locator("bdi").allTextContents(), names);
  }
  daemon.netcat("save verse; save chorus");
  await key("Preset chorus");
  const hall = find("button", "hall");
  await hall.waitFor();
  const [group, description] = await hall.evaluate((entry) => [
    entry.closest("ul").previousElementSibling.textContent,
    entry.querySelector("small").innerText,
  ]);
  const told = daemon.netcat("/presets/info hall").replaceAll('"', "");
  assert.equal(told, `hall ${group} ${description} 1`);
  assert.equal(await find("button", "Delete hall").count(), 0);

  await key("Rename verse");
  await find("textbox", "Name").fill("chorus");
  await key("Rename");
  await page.getByRole("dialog").getByRole("alert").getByText("chorus").waitFor();
  await find("textbox", "Name").fill("bridge");
  await key("Rename");
  await settlesOn(["bridge", "chorus"]);
  await key("Delete chorus");
  await key("Cancel");
  await key("Delete bridge");
  await key("Delete");
  await settlesOn(["chorus"]);
  assert.doesNotMatch(daemon.netcat("/presets"), /verse|bridge/);
  await key("hall");
  await reads("preset", "hall");
}

async function resets({ daemon, find, reads, shows, key, reset, unfold }) {
  daemon.netcat("gain -9; level_bands 3 3 3 3 3 3 3 3 3 3");
  await shows("Gain", "-9 dB");
  await reset(find("slider", "Gain"));
  await reads("gain", "0");
  await unfold("Tone");
  await reset(find("slider", "Level bands, 62 Hz"));
  await reads("level_bands", "3 0 3 3 3 3 3 3 3 3");
  await key("Reset level bands");
  await reads("level_bands", "0 0 0 0 0 0 0 0 0 0");
  await unfold("Output");
  await key("Spillover");
  await reads("spillover", "1");
}

async function explainsAndPanics({ page, daemon, find, reads, key }) {
  await key("Help");
  await key("Explain Freeze");
  await find("complementary", "Guide").getByText("Holds the tail").waitFor();
  assert.equal(daemon.netcat("freeze"), "0");
  daemon.netcat("freeze on");
  await key("Panic");
  await reads("freeze", "0");
  await reads("drums/mute", "1");
  await page.getByText("Muted and cleared").dispatchEvent("click");
  await key("Done");
  await page.getByRole("button", { name: "Mute", pressed: true }).waitFor();
}

async function surveys({ page, daemon, find, reads, press }) {
  await press(find("tab", "Overview"));
  const drums = find("region", "drums");
  await press(drums.getByRole("button", { name: "Mute", pressed: true }));
  await reads("drums/mute", "0");
  assert.equal(daemon.netcat("voice/mute"), "1");
  daemon.netcat("drums/preset plate");
  await drums.getByRole("button", { name: "Preset plate" }).waitFor();
  assert.equal(
    await page.evaluate(() => document.documentElement.scrollWidth),
    page.viewportSize().width,
  );
  await press(find("link", "voice"));
  await page.getByRole("tab", { name: "voice", selected: true }).waitFor();
}

for (const [width, device] of Object.entries(widths)) {
  for (const [hand, { press, reset }] of Object.entries(hands)) {
    pageTest(
      `a ${width} is played by ${hand}`,
      async (rig) => {
        const key = (label) => press(rig.find("button", label));
        const unfold = (group) => device === phone && key(group);
        const tools = { ...rig, press, reset, key, unfold };
        for (const part of [
          stepsEditsAndUndoes,
          keepsPresets,
          resets,
          explainsAndPanics,
          surveys,
        ]) {
          await part(tools);
        }
      },
      { device, config: "reverbs: {voice: {}, drums: {}}" },
    );
  }
}

pageTest(
  "a phone on its side has room for the list, and for the controls in MIDI learn",
  async ({ page, find }) => {
    await find("button", "Preset hall").tap();
    await find("button", "plate").waitFor();
    await page.locator("#shield").waitFor({ state: "hidden" });
    const inSight = await page.locator(".choice").evaluateAll(
      (keys) =>
        keys.filter((key) => {
          const { x, y, width, height } = key.getBoundingClientRect();
          return key.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }).length,
    );
    assert.ok(inSight >= 4, `${inSight} presets`);
    await find("button", "Close").tap();

    await find("button", "MIDI learn").tap();
    await find("button", "All bindings").tap();
    const header = await page.locator("header").boundingBox();
    const guide = await find("complementary", "Guide").boundingBox();
    assert.ok(guide.y - header.height >= 88, `${guide.y - header.height} px`);
  },
  { device: { ...phone, viewport: onItsSide }, config: "reverbs: {voice: {}, drums: {}}" },
);

pageTest(
  "two slow taps reset nothing, and a double click does",
  async ({ page, daemon, find, reads, shows }) => {
    daemon.netcat("decay 9; size 9");
    await shows("Size", "9 m");
    await (await fingerOn(page)).tapTwice(find("slider", "Decay"), 0.8);
    const { x, y } = await centreOf(find("slider", "Size"));
    await page.mouse.dblclick(x, y);
    await reads("size", "40");
    assert.equal(daemon.netcat("decay"), "9");
  },
  { device: widths.desktop },
);

pageTest(
  "a reload's limits narrow the controls and lock them, and Mute still opens after Panic",
  async ({ page, daemon, find, reads, shows }) => {
    daemon.configure(`reverbs: {reverb: {limits: {gain: [-60, -12], mix: 0.8, bypass: off,
      mute: off, ffm: [scalar, velvet], decay_low: [0.5, 1], width: [0.1, 0.7]}}}`);
    daemon.process.kill("SIGHUP");
    await eventually(() => find("slider", "Mix").isDisabled(), true);
    await shows("Mix", "80 %");
    await shows("Low decay", "1 ×");
    assert.ok(await find("button", "Bypass").isDisabled());
    assert.equal(await page.locator(".padlock:visible").count(), 3);
    assert.equal(await find("radiogroup", "Matrix").getByRole("radio").count(), 2);

    await find("slider", "Gain").press("Home");
    await reads("gain", "-60");
    await find("slider", "Gain").press("PageUp");
    await reads("gain", "-55.2");

    assert.ok(await find("button", "Mute").isDisabled());
    daemon.netcat("panic");
    await find("button", "Mute").click();
    await reads("mute", "0");
    await eventually(() => find("button", "Mute").isDisabled(), true);
  },
);
