// What the tests of the scenes share.

import { eventually } from "./daemon.js";
import { fingerOn } from "./finger.js";
import { pageTest } from "./rig.js";

/** The page shows the scenes, of which the first is the current one. */
export function sceneTest(name, body, { scenes = [], ...options } = {}) {
  async function withScenes(rig) {
    const { page, daemon, find } = rig;
    scenes.forEach((scene, index) => daemon.reply(`decay ${index + 1}; scenes save "${scene}"`));
    if (scenes.length > 0) daemon.reply(`scene "${scenes[0]}"`);
    await page.goto(`${daemon.url}#/scenes`);
    const displays = (label, text) =>
      eventually(() => find("region", label).locator(".name").textContent(), text);
    await displays("Now", scenes[0] ?? "No scene");

    const ready = (key) => page.locator(`.cue.${key}[aria-disabled=false]`).waitFor();
    /** On a busy machine the page may rightly find the daemon too slow. A person presses again. */
    async function fire(key, scene, press = (locator) => locator.tap()) {
      const now = find("region", "Now").getByText(scene, { exact: true });
      const late = page.locator("#notice").getByText("did not answer in time");
      do {
        await page.locator("#notice").dispatchEvent("click");
        await page.locator("#shield").waitFor({ state: "hidden" });
        await ready(key);
        await press(page.locator(`.cue.${key}`));
        await now.or(late).first().waitFor();
      } while (await late.isVisible());
    }

    await body({
      ...rig,
      displays,
      ready,
      fire,
      finger: await fingerOn(page),
      row: (scene) => page.getByRole("option").getByText(scene, { exact: true }),
      lists: (names) => eventually(() => page.locator(".rows bdi").allTextContents(), names),
      says: (words) => page.getByText(words).waitFor(),
    });
  }
  pageTest(name, withScenes, options);
}
