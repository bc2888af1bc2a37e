// Scenes are made, changed and moved to another daemon on the page.

import assert from "node:assert/strict";
import { join } from "node:path";

import { desktop, phone, tablet } from "./browser.js";
import { Daemon, eventually } from "./daemon.js";
import { centreOf, pageTest } from "./rig.js";
import { sceneTest } from "./scene_rig.js";

/** Presses a key, fills the fields of its question, and agrees. */
async function answer({ page, find }, key, fields, verb) {
  await find("button", key).click();
  const dialog = page.getByRole("dialog");
  for (const [name, text] of Object.entries(fields)) {
    await dialog.getByRole("textbox", { name }).fill(text);
  }
  await dialog.getByRole("button", { name: verb, exact: true }).click();
}

const closes = (page) => page.locator("#question").waitFor({ state: "hidden" });

pageTest(
  "a phone with one reverb finds the scenes, and the way back",
  async ({ page, daemon, find }) => {
    await find("button", "Scenes").tap();
    await page.getByText("No scenes yet").waitFor();
    await find("tab", "reverb").tap();
    await find("button", "Preset hall").waitFor();
    assert.equal(page.url(), daemon.url);
  },
  { device: phone },
);

sceneTest(
  "scenes are saved, replaced, renamed, timed and deleted, and a name stays text",
  async (rig) => {
    const { page, daemon, find, reads, displays, lists, row, says } = rig;
    await answer(rig, "New scene", {}, "Save");
    await answer(rig, "New scene", { "Fade time": "800 ms" }, "Save");
    await displays("Now", "Scene 2");
    daemon.reply('scene "Scene 1"');
    await displays("Now", "Scene 1");
    await answer(rig, "New scene", {}, "Save");
    await lists(["Scene 1", "Scene 1.5", "Scene 2"]);

    await answer(rig, "New scene", { Name: "a/b" }, "Save");
    await says("never a path");
    await find("textbox", "Name").fill("scene 2");
    await says(/This replaces the scene “.Scene 2.”/);
    await find("button", "Cancel").tap();
    daemon.reply("decay 7");
    await answer(rig, "Update", {}, "Replace");
    await reads("/status/scene_edited", "0");
    assert.equal(daemon.netcat("decay"), "7");

    // A foot switch fires the next cue while the question is open.
    await find("button", "Update").tap();
    daemon.reply("scenes next");
    await displays("Now", "Scene 2");
    await find("button", "Replace").tap();
    await says("no longer the current scene");
    await find("button", "Cancel").tap();

    daemon.reply("panic");
    await page.getByRole("button", { name: "Resume…" }).waitFor();
    await find("button", "New scene").tap();
    await says("this cue would be silent");
    daemon.reply("scenes previous");
    await displays("Now", "Scene 1.5");
    await find("button", "Save").tap();
    await says("nothing was saved");
    await find("button", "Cancel").tap();
    daemon.reply("scenes next");

    await find("button", "Edit").tap();
    await row("Scene 1").tap();
    for (const name of [
      "hall",
      "12.5",
      "מערה (2)",
      `<img src=x onerror=alert(1)> "é" &amp;`,
      "12",
    ]) {
      await answer(rig, "Rename", { Name: name }, "Rename");
      await lists([name, "Scene 1.5", "Scene 2"]);
      await closes(page);
    }
    await answer(rig, "Fade time", { "Fade time": "4000" }, "Set");
    await says("is 0 to 3600 s");
    await find("textbox", "Fade time").fill("2.5");
    await find("button", "Set").tap();
    await find("option", "1 12 2.5 s").waitFor();
    await row("Scene 1.5").tap();
    await answer(rig, "Delete", {}, "Cancel");
    await answer(rig, "Delete", {}, "Delete");
    await lists(["12", "Scene 2"]);
    assert.match(daemon.reply("scenes"), /^\/scenes "?12"? 2.5\n\/scenes "Scene 2" 0.8\nOK/);
    daemon.reply('scenes delete 12; scenes delete "Scene 2"');
    await says("No scenes yet");
  },
  { device: phone },
);

sceneTest(
  "scenes are reordered by finger, mouse and keyboard, and none is recalled",
  async (rig) => {
    const { page, daemon, find, finger, lists, row } = rig;
    const grip = (place) => page.locator(".grip").nth(place - 1);
    await find("button", "Edit").tap();
    await finger.swipe(grip(2), 0, 112, 6);
    await lists([..."acdbe"]);
    const [from, to] = [await centreOf(grip(5)), await centreOf(grip(1))];
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 4 });
    await page.mouse.up();
    await lists([..."eacdb"]);

    // Neither a row that is let go beside the list, nor one whose list has changed, moves.
    await finger.swipe(grip(1), -600, 112, 6);
    await finger.down(grip(1));
    await finger.move(0, 170, 6);
    daemon.reply("scenes move b 4");
    await lists([..."eacbd"]);
    await finger.up();

    await row("d").click();
    await find("listbox", "Scenes").press("ArrowUp");
    await find("button", "Move up").press("Enter");
    await find("button", "Move up").press("Enter");
    await lists([..."ebacd"]);
    await answer(rig, "Move to", { Place: "5" }, "Move");
    await lists([..."eacdb"]);
    assert.deepEqual([daemon.netcat("scene"), daemon.netcat("decay")], ["a", "1"]);
  },
  { device: tablet, scenes: [..."abcde"] },
);

sceneTest(
  "a thousand scenes that another client saves are listed, and run",
  async ({ page, daemon, find, fire, displays }) => {
    for (let first = 0; first < 1000; first += 50) {
      const saves = Array.from({ length: 50 }, (_, index) => `scenes save q${first + index + 1}`);
      daemon.reply(saves.join(";"));
    }
    await eventually(() => page.locator(".rows li").count(), 1000);
    await displays("Now", "q1000");
    await find("listbox", "Scenes").press("Home");
    await fire("jump", "q1", (key) => key.press("Enter"));
    await fire("go", "q2", (key) => key.click());
  },
  { device: desktop },
);

sceneTest(
  "the show moves to a spare, and a bad file changes nothing",
  async ({ page, daemon, find, lists, says, displays }) => {
    await find("button", "Edit").tap();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      find("button", "Download show").tap(),
    ]);
    const file = join(daemon.folder, download.suggestedFilename());
    await download.saveAs(file);

    const spare = new Daemon();
    spare.configure("");
    await spare.start();
    try {
      spare.reply("scenes save old; scenes save older");
      await page.goto(`${spare.url}#/scenes`);
      await lists(["old", "older"]);
      await find("button", "Edit").tap();
      const input = page.locator("#show-file");
      await input.setInputFiles({ name: "<b>", mimeType: "text/plain", buffer: Buffer.from("[") });
      await says("It replaces all 2 scenes");
      await find("button", "Replace").tap();
      await page.locator("#question-problem:not(:empty)").waitFor();
      await find("button", "Cancel").tap();
      assert.equal(spare.netcat("scene"), "older");

      await input.setInputFiles(file);
      await find("button", "Replace").tap();
      await lists(["one", "two"]);
      await displays("Now", "one");
      await page.locator(".editor").getByText("backups").waitFor();
      await page.goto("about:blank");
    } finally {
      await spare.remove();
    }
    page.errors = page.errors.filter((error) => !error.includes(spare.port) && !/422/.test(error));
  },
  { device: tablet, scenes: ["one", "two"] },
);
