// A show is run from the page, and no slip fires a cue.

import assert from "node:assert/strict";

import { phone, tablet } from "./browser.js";
import { eventually } from "./daemon.js";
import { centreOf } from "./rig.js";
import { sceneTest } from "./scene_rig.js";

const scenes = Array.from({ length: 20 }, (_, index) => `Cue ${index + 1}`);

/** Whether all of it can be seen and pressed. */
const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    return [top + 4, bottom - 4].every((y) =>
      element.contains(document.elementFromPoint((left + right) / 2, y)),
    );
  });

for (const [width, device] of Object.entries({ phone, tablet })) {
  sceneTest(
    `a show is run on a ${width}`,
    async ({ page, daemon, find, reads, displays, fire, row }) => {
      const current = page.locator(".rows [aria-current=true]");
      const place = await find("button", "Go").boundingBox();
      assert.ok(await find("button", "Back").isDisabled());
      await fire("go", "Cue 2");
      await displays("Next", "Cue 3");
      assert.equal(daemon.netcat("decay"), "2");
      daemon.reply("mix 0.5");
      await find("region", "Now").getByText("edited").waitFor();
      await fire("back", "Cue 1");
      await find("region", "Now").getByText("edited").waitFor({ state: "hidden" });

      const long = "W".repeat(64);
      daemon.reply(`scenes rename "Cue 19" ${long}; scenes time ${long} 200`);
      await row(long).tap();
      await fire("jump", long);
      const progress = () => find("progressbar", "Fade").getAttribute("aria-valuenow");
      await eventually(progress, (percent) => percent > 0 && percent < 100);
      const name = find("region", "Now").locator(".name");
      assert.ok(await name.evaluate((text) => text.scrollHeight <= text.clientHeight));
      assert.deepEqual(await find("button", "Go").boundingBox(), place);

      await page.reload();
      await displays("Now", long);
      assert.ok(await isInSight(current));
      await fire("go", "Cue 20");
      await displays("Next", "End of the show");
      assert.ok(await find("button", "Go").isDisabled());
      daemon.reply('scene "Cue 4"');
      await displays("Now", "Cue 4");
      for (const part of [
        current,
        page.locator(".go"),
        page.locator("#panic"),
        page.locator(".new"),
      ])
        assert.ok(await isInSight(part), String(part));

      daemon.reply('scenes delete "Cue 4"');
      await displays("Now", "No scene");
      await fire("back", "Cue 3");
      await find("button", "Help").tap();
      await find("button", "Explain Go").tap();
      await find("complementary", "Guide").getByText("Recalls the next scene").waitFor();
      await reads("/status/scene_place", "3");
    },
    { device, scenes },
  );
}

sceneTest(
  "no slip fires a cue",
  async ({ page, daemon, find, displays, ready, fire, finger, row, says }) => {
    const go = await centreOf(find("button", "Go"));
    const list = await centreOf(find("listbox", "Scenes"));
    async function slips(why, act) {
      await page.locator("#notice").dispatchEvent("click");
      await page.locator("#shield").waitFor({ state: "hidden" });
      await ready("go");
      await act();
      if (why) await says(`Nothing was fired: ${why}`);
    }
    await slips("", () => finger.tapTwice(row("Cue 5"), 0.1));
    await slips("", () => finger.swipe({ x: go.x, y: go.y - 200 }, 0, 200));
    await slips("", () => finger.swipe(list, 0, -200));
    await slips("the press slid", () => finger.swipe(go, 0, -200));
    await slips("the press slid", () => finger.swipe(go, 60, 0));
    await slips("the touch was as wide", () => finger.tap({ ...go, radiusX: 70, radiusY: 70 }));
    await slips("the finger rested", () => finger.hold(go, 2));
    await slips("another finger", async () => {
      await finger.down(find("region", "Now"));
      await finger.tapWithAnother(find("button", "Go"));
      await finger.up();
    });
    await slips("another finger", async () => {
      await finger.down(go);
      await finger.tapWithAnother(find("region", "Now"));
      await finger.up();
    });
    await slips("", async () => {
      await find("button", "Update").press("Enter");
      await finger.down(go);
      await page.keyboard.press("Escape");
      await page.locator("#question").waitFor({ state: "hidden" });
      await finger.up();
    });
    await slips("the show has just moved", async () => {
      await page.mouse.move(go.x, go.y);
      await page.mouse.down();
      daemon.reply('scenes move "Cue 9" 2');
      await displays("Next", "Cue 9");
      await page.mouse.up();
    });
    daemon.reply('scenes move "Cue 9" 9');
    await displays("Next", "Cue 2");

    // Each of these fires one cue. Any more, now or before, and the show would overshoot.
    await fire("go", "Cue 2", () => finger.bounce(go, 3));
    await fire("go", "Cue 3", async (key) => {
      await key.focus();
      await page.keyboard.down("Enter");
    });
    await ready("go");
    await page.keyboard.down("Enter");
    await page.keyboard.up("Enter");
    await fire("go", "Cue 4", (key) => key.press("Space"));
    await ready("go");
    assert.equal(daemon.netcat("/status/scene_place"), "4");
  },
  { device: tablet, scenes },
);

sceneTest(
  "a Go that the daemon doesn't answer at once is never sent",
  async ({ page, daemon, find, ready, fire, says }) => {
    await ready("go");
    daemon.process.kill("SIGSTOP");
    await find("button", "Go").tap();
    await says("the daemon did not answer in time");
    daemon.process.kill("SIGCONT");
    // The page's messages keep their order, so a late Go would be ahead of this one.
    await fire("go", "Cue 2");
    await ready("go");
    assert.equal(daemon.netcat("/status/scene_place"), "2");

    await daemon.stop();
    await says("No connection");
    await find("button", "Go").tap({ force: true });
    await daemon.start();
    await page.locator("#panel:not([inert])").waitFor();
    await fire("go", "Cue 3");
    page.errors = page.errors.filter((error) => !/ERR_CONNECTION|WebSocket/.test(error));
  },
  { device: tablet, scenes },
);

sceneTest(
  "reverbs that are called scene and scenes get in nobody's way",
  async ({ page, daemon, find, fire }) => {
    await find("button", "New scene").tap();
    await find("button", "Save").tap();
    await page.getByRole("option", { name: "Scene 1" }).waitFor();
    daemon.reply("/scene/scenes/save two");
    await find("region", "Now").getByText("two").waitFor();
    await fire("back", "Scene 1");

    daemon.configure("reverbs: {scene: {}}");
    daemon.process.kill("SIGHUP");
    await find("tab", "Overview").waitFor({ state: "detached" });
    daemon.reply("/scene/scenes/next");
    await find("button", /^Partial scene/).waitFor();
  },
  { device: tablet, config: "reverbs: {scene: {}, scenes: {}}" },
);
