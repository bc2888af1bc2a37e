// The notice of the daemon's events, and Resume.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { onItsSide, phone, widths } from "./browser.js";
import { eventually } from "./daemon.js";
import { pageTest } from "./rig.js";

const config = "reverbs: {voice: {}, drums: {}}";
const cue = (daemon, preset) =>
  execFileSync("oscsend", ["127.0.0.1", daemon.port, "/voice/preset", "s", preset]);

/** Where every control is, and the names of those that the notice covers. */
const layoutOf = (page) =>
  page.evaluate(() => {
    const notice = document.getElementById("events-key").getBoundingClientRect();
    const controls = document.querySelectorAll("button:not(#events-key), input, [role=slider]");
    const boxes = [...controls].map((control) => control.getBoundingClientRect().toJSON());
    const isCovered = ({ left, right, top, bottom }) =>
      left < notice.right && right > notice.left && top < notice.bottom && bottom > notice.top;
    return { boxes, covered: boxes.filter(isCovered) };
  });

const devices = { ...widths, "phone on its side": { ...phone, viewport: onItsSide } };
for (const [width, device] of Object.entries(devices)) {
  pageTest(
    `a refused cue is shown as text, moves nothing, and stays dismissed: ${width}`,
    async ({ page, daemon, find }) => {
      const notice = page.locator("#events-key");
      const refusals = page.locator("[data-kind=refused_command]");
      const before = await layoutOf(page);
      cue(daemon, "<b>Finale</b>");
      cue(daemon, "<b>Finale</b>");
      await refusals.getByText("2 times, the last just now").waitFor({ state: "attached" });
      assert.ok(await notice.isVisible());
      assert.deepEqual(await layoutOf(page), { boxes: before.boxes, covered: [] });

      // What happened before the page was opened.
      await page.reload();
      await notice.tap();
      await refusals.getByText(/127\.0\.0\.1 over UDP.*<b>Finale<\/b>/).waitFor();
      const list = find("list", "Events");
      assert.ok(await list.evaluate(({ scrollWidth, clientWidth }) => scrollWidth <= clientWidth));
      await find("button", "Dismiss").press("Enter");
      await refusals.waitFor({ state: "detached" });

      await page.reload();
      cue(daemon, "Encore");
      await refusals.getByText("Encore").waitFor({ state: "attached" });
      assert.equal(await refusals.count(), 1);
      cue(daemon, "<b>Finale</b>");
      await refusals.getByText("3 times").waitFor({ state: "attached" });
    },
    { device, config },
  );
}

pageTest(
  "Resume opens what Panic muted, after a restart too, and the page itself is refused nothing",
  async ({ page, daemon, find, reads }) => {
    daemon.netcat("/events/mute on");
    await find("button", "Panic").dblclick();
    await reads("/resume/mute", "1");
    assert.doesNotMatch(daemon.log, /refused/);
    await daemon.stop();
    await daemon.start();
    await page.locator("[data-kind=muted_start]").first().waitFor({ state: "attached" });
    await page.getByRole("button", { name: "Resume…" }).click();
    await find("dialog", "Events").getByText("Panic has muted resume.").waitFor();
    await find("button", "Resume").press("Enter");
    await reads("/resume/mute", "0");
    assert.equal(daemon.netcat("/events/mute"), "1");
    await eventually(() => page.locator("#resume").isDisabled(), true);
    assert.doesNotMatch(daemon.log, /refused/);
    // Those of the time in which the daemon was away.
    page.errors = page.errors.filter((error) => !/ERR_CONNECTION|WebSocket/.test(error));
  },
  { config: "reverbs: {resume: {}, events: {}}" },
);

pageTest("a lamp says how far the howl guard holds the reverb down", async ({ page, daemon }) => {
  const lamp = page.getByRole("img", { name: /^Howl guard/ });
  assert.equal(await lamp.getAttribute("aria-label"), "Howl guard idle");
  await daemon.stop();
  writeFileSync(
    join(daemon.folder, "state.yaml"),
    "format: 3\nreverbs:\n  reverb: {howl_guard: on, howl_ceilings: {wet: -12}}\n",
  );
  await daemon.start();
  await eventually(() => lamp.textContent(), "Howl −12");
  const look = await lamp.evaluate((shown) => {
    const { color, backgroundColor, opacity } = getComputedStyle(shown);
    return { isLegible: color !== backgroundColor, opacity };
  });
  assert.deepEqual(look, { isLegible: true, opacity: "1" });

  await page.getByRole("button", { name: "Howl guard", exact: true }).click();
  await eventually(() => lamp.getAttribute("aria-label"), "Howl guard idle");
  // The page could not connect while the daemon was stopped.
  page.errors = page.errors.filter((error) => !/ERR_CONNECTION|WebSocket/.test(error));
});
