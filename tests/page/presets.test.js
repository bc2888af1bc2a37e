// The page shows what the daemon has said, and its list, arrows and focus go where a user expects.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { phone } from "./browser.js";
import { eventually } from "./daemon.js";
import { pageTest } from "./rig.js";

pageTest("no control shows a value before the daemon has it", async (rig) => {
  const { page, daemon, find, reads, shows } = rig;
  // The daemon's side is held back, while the page is told that its connection lives.
  let held = null;
  let toDaemon;
  await page.routeWebSocket(/./, (socket) => {
    toDaemon = socket.connectToServer();
    socket.onMessage((message) => (held ? held.push(message) : toDaemon.send(message)));
  });
  await page.reload();
  await find("button", "Preset hall").click();
  await find("button", "plate").waitFor();
  held = [];
  await find("button", "plate").click();
  await find("button", "Mute").click();
  await find("radio", "Scalar").click();
  for (let press = 0; press < 3; press++) await find("slider", "Mix").press("ArrowLeft");

  assert.equal(await find("button", "Preset hall").count(), 1);
  assert.equal(await find("button", "Mute").getAttribute("aria-pressed"), "false");
  assert.equal(await find("radio", "Velvet").isChecked(), true);
  assert.equal(await find("textbox", "Mix value").inputValue(), "100 %");

  for (const message of held) toDaemon.send(message);
  held = null;
  await reads("mix", "0.97");
  await shows("Mix", "97 %");
  await find("button", "Preset plate edited").waitFor();
  await page.getByRole("button", { name: "Mute", pressed: true }).waitFor();
  await page.getByRole("radio", { name: "Scalar", checked: true }).waitFor();

  // One band is set alone, so another goes on fading.
  daemon.netcat("fade level_band_1 -20 3600");
  await find("slider", "Level bands, 62 Hz").press("End");
  await reads("level_band_2", "12");
  const faded = Number(daemon.netcat("level_band_1"));
  await reads("level_band_1", (decibels) => decibels < faded);
});

pageTest(
  "the arrows follow the set list, or else the page's list",
  async ({ page, daemon, find, reads }) => {
    daemon.netcat("save zebra; preset hall");
    await find("button", "Preset hall").tap();
    await find("button", "zebra").waitFor();
    const names = await page.locator(".choice bdi").allTextContents();
    await find("button", "Close").tap();
    const start = names.indexOf("hall");
    for (let tap = 0; tap < 4; tap++) await find("button", "Next preset").tap();
    await reads("preset", names[start + 4]);
    daemon.netcat("preset zebra");
    await find("button", "Preset zebra").waitFor();
    await find("button", "Previous preset").tap();
    await reads("preset", names.at(-1));

    await find("tab", "show").tap();
    await find("button", "Preset hall – of 4").waitFor();
    for (const shown of ["plate 1", "room 2", "plate 3", "church 4"]) {
      await find("button", "Next preset").tap();
      await find("button", `Preset ${shown} of 4`).waitFor();
    }
    await page.reload();
    await find("button", "Previous preset").tap();
    await find("button", "Preset plate 3 of 4").waitFor();

    const smallest = await page
      .locator("#status :is(.legend, dd, .scale), .presets span")
      .evaluateAll((all) =>
        Math.min(...all.map((it) => parseFloat(getComputedStyle(it).fontSize))),
      );
    assert.ok(smallest >= 11, `${smallest} px`);
  },
  { device: phone, config: "reverbs: {free: {}, show: {setlist: [plate, room, plate, church]}}" },
);

pageTest(
  "presets are found by their words, a factory name is not offered, and the focus stays",
  async ({ page, daemon, find, reads }) => {
    const focusIsOn = (label) =>
      eventually(
        () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.id),
        label,
      );
    daemon.netcat("save Café; save verse");
    await find("button", "Save").click();
    await find("textbox", "Name").fill("VERSE");
    await find("button", "Replace").waitFor();
    await find("textbox", "Name").fill("intro");
    daemon.netcat("save intro; preset verse");
    await find("button", "Replace").waitFor();
    await find("textbox", "Name").fill("Hall");
    await page.getByText("“hall” is a factory preset").waitFor();
    assert.equal(
      await find("dialog", "Save a preset").getByText("Save", { exact: true }).isDisabled(),
      true,
    );
    await find("button", "Cancel").click();

    await find("button", "Preset verse").click();
    await find("button", "Rename verse").press("Enter");
    await find("textbox", "Name").fill("chorus");
    await page.keyboard.press("Enter");
    await focusIsOn("Rename chorus");
    daemon.netcat("save bridge");
    await find("button", "bridge").and(page.locator("[aria-current=true]")).waitFor();
    await focusIsOn("Rename chorus");
    await find("button", "Delete chorus").press("Enter");
    await find("button", "Delete").press("Enter");
    await focusIsOn("chooser-list");

    const search = find("searchbox", "Find a preset");
    await search.press("Enter");
    for (const [words, name] of [
      ["cafe", "Café"],
      ["plate  VOCAL", "vocal_plate"],
      ["vocal plate", "vocal_plate"],
    ]) {
      await search.fill(words);
      assert.deepEqual(await page.locator(".choice bdi").allTextContents(), [name]);
    }
    await search.press("Enter");
    await reads("preset", "vocal_plate");

    await find("button", "Help").press("Enter");
    await find("button", "Explain Mute").press("Escape");
    await focusIsOn("help");

    await page.getByText("drop its impulse response on this page").waitFor();
    const asked = page.waitForEvent("filechooser");
    await find("button", "Choose a file…").click();
    await (await asked).setFiles({ name: "notes.txt", mimeType: "", buffer: Buffer.from("none") });
    await page
      .getByRole("dialog", { name: /^Match a room/ })
      .getByRole("alert")
      .waitFor();
    await find("button", "Close").click();
    page.errors = page.errors.filter((error) => !/status of 4\d\d/.test(error));

    // On the overview, the list's keys are for the reverb that opened it.
    await find("tab", "Overview").click();
    await find("region", "drums")
      .getByRole("button", { name: /^Preset/ })
      .click();
    const started = page.waitForEvent("download");
    await find("button", "Download").click();
    assert.match(readFileSync(await (await started).path(), "utf8"), /^decay: 0.7$/m);
  },
  { config: "reverbs: {voice: {}, drums: {decay: 0.7}}" },
);
