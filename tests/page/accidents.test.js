// No scroll, double tap, reload or slip in a number changes the sound, and Panic always does.

import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";

import { onItsSide, phone } from "./browser.js";
import { eventually } from "./daemon.js";
import { fingerOn } from "./finger.js";
import { centreOf, pageTest } from "./rig.js";

/** Every reverb's values, once the daemon has had all that the page has sent so far. */
async function soundOf({ page, daemon, find }) {
  // The page's messages keep their order, and this refusal changes nothing.
  const field = find("textbox", "Mix value").first();
  await page.locator("#notice").evaluate((notice) => notice.replaceChildren());
  await field.fill("off");
  await field.press("Enter");
  await page.locator("#notice").getByText("mix needs a number").waitFor();
  return daemon.reply("/*/{preset,decay,size,mix,gain,duck,level_bands,ffm,freeze,bypass,mute}");
}

/**
 * Runs in the page, and lists what is clicked. However busy the machine, no more than 150 ms seem
 * to pass until `end`. Timers of a second or more watch the connection, and are left alone.
 */
function holdDoubleTapGap() {
  const { setTimeout } = window;
  const held = [];
  const clicks = [];
  window.setTimeout = (act, delay, ...rest) =>
    delay > 150 && delay < 1000 ? void held.push(act) : setTimeout(act, delay, ...rest);
  addEventListener("click", ({ target }) => clicks.push(target.id), { capture: true });
  function end() {
    window.setTimeout = setTimeout;
    for (const act of held) act();
  }
  return { clicks, end };
}

/** Taps that point just after `change` has ended, and says what was hit. */
async function tapAfter(page, point, change) {
  const finger = await fingerOn(page);
  await page.locator("#shield").waitFor({ state: "hidden" });
  const gap = await page.evaluateHandle(holdDoubleTapGap);
  await change();
  const earlier = await gap.evaluate(({ clicks }) => clicks.length);
  await finger.tap(point);
  await eventually(() => gap.evaluate(({ clicks }) => clicks.length), earlier + 1);
  return gap.evaluate(({ clicks, end }) => (end(), clicks.at(-1)));
}

function reload(daemon, config) {
  daemon.configure(config);
  daemon.process.kill("SIGHUP");
}

pageTest(
  "a scroll that starts on a fader and drifts sideways moves nothing",
  async (rig) => {
    const { page, find, reads } = rig;
    const finger = await fingerOn(page);
    await find("tab", "Overview").tap();
    const gain = find("slider", "Gain").first();
    await finger.swipe(gain, -60, 10, 10);
    await reads("a/gain", (decibels) => decibels < -10);
    const before = await soundOf(rig);
    for (const [right, steps] of [
      [40, 20],
      [-40, 3],
      [90, 20],
    ]) {
      await page.evaluate(() => scrollTo(0, 0));
      await finger.swipe(gain, right, -120, steps);
      await page.waitForFunction(() => scrollY > 0);
    }
    // A thumb rolls sideways before it sets out.
    await page.evaluate(() => scrollTo(0, 0));
    await finger.down(gain);
    await finger.move(9, 0, 3);
    await finger.move(30, -120, 10);
    await finger.up();
    assert.equal(await soundOf(rig), before);
  },
  { device: phone, config: "reverbs: {a: {}, b: {}, c: {}}" },
);

pageTest(
  "a swipe up or down scrolls, from a knob and from a band too",
  async (rig) => {
    const { page, find } = rig;
    const finger = await fingerOn(page);
    await find("button", "Tone").tap();
    await find("textbox", "Level bands, 62 Hz value").fill("-6");
    await page.keyboard.press("Enter");
    await rig.shows("Level bands, 62 Hz", "-6");
    const before = await soundOf(rig);
    for (const viewport of [phone.viewport, onItsSide]) {
      await page.setViewportSize(viewport);
      // At -6 dB the band's cap is in the middle of its track.
      for (const label of ["Gain", "Level bands, 62 Hz"]) {
        const slider = find("slider", label);
        await slider.evaluate((input) => input.scrollIntoView({ block: "center" }));
        const scrolled = await page.evaluate(() => scrollY);
        await finger.down(slider);
        await finger.move(-20, -80, 8);
        await page.waitForFunction((start) => scrollY > start, scrolled);
        await finger.stop();
      }
    }
    assert.equal(await soundOf(rig), before);
  },
  { device: phone },
);

pageTest(
  "a wheel scrolls past any control, and so do the keys after a click",
  async (rig) => {
    const { page, daemon, find, reads } = rig;
    daemon.netcat("gain -20");
    const before = await soundOf(rig);
    for (const [role, label] of [
      ["slider", "Gain"],
      ["radio", "Velvet"],
      ["button", "Bypass"],
    ]) {
      await page.evaluate(() => scrollTo(0, 0));
      const { x, y } = await centreOf(find(role, label));
      await page.mouse.click(x, y);
      await page.mouse.wheel(0, 40);
      await page.waitForFunction(() => scrollY > 0);
      for (const key of ["ArrowDown", "Space", "End"]) await page.keyboard.press(key);
      await page.waitForFunction(
        () => scrollY + innerHeight >= document.documentElement.scrollHeight - 1,
      );
    }
    await reads("bypass", "1");
    assert.equal(await soundOf(rig), before.replace("bypass 0", "bypass 1"));
  },
  { device: { viewport: { width: 1280, height: 600 } } },
);

pageTest(
  "a knob goes on from where another client has put it, and never jumps",
  async (rig) => {
    const { page, daemon, find, reads, shows } = rig;
    const finger = await fingerOn(page);
    const gain = find("slider", "Gain");
    await finger.swipe(gain, 2, -2);
    await finger.down(gain);
    daemon.netcat("fade gain -30 0.1");
    await shows("Gain", "-30 dB");
    await finger.move(1, 0);
    assert.match(await soundOf(rig), /gain -30$/m);

    // A pixel is a third of a decibel.
    await finger.move(12, 0);
    await reads("gain", "-29.7");
    await finger.move(3, 0, 3);
    await reads("gain", "-28.7");
    await shows("Gain", "-28.7 dB");
    daemon.netcat("gain -50");
    await eventually(async () => Math.round(await gain.inputValue()), 14);
    await finger.move(1, 0);
    await reads("gain", "-49.7");

    await finger.tapWithAnother(find("button", "Panic"));
    await reads("mute", "1");
    await finger.up();

    await finger.tapTwice(gain, 0.15);
    await find("dialog", "Reset Gain?").waitFor();
    await find("button", "Cancel").tap();
    assert.match(await soundOf(rig), /gain -49.7$/m);
  },
  { device: phone },
);

pageTest(
  "the second half of a double tap presses nothing that the first has uncovered",
  async (rig) => {
    const { page, daemon, find, reads } = rig;
    const finger = await fingerOn(page);
    daemon.netcat("save a; save b; save c; save d; save e; save f; preset hall");
    await find("button", "Preset hall").waitFor();
    async function tapTwice(point, hasActed) {
      assert.equal(await tapAfter(page, point, () => finger.tap(point).then(hasActed)), "shield");
    }
    const list = find("dialog", "Presets");
    const bypass = await centreOf(find("button", "Bypass"));

    await tapTwice(await centreOf(find("button", "Preset hall")), () => list.waitFor());
    assert.equal(await list.isVisible(), true);
    await find("button", "Delete a").tap();
    await tapTwice(await centreOf(find("button", "Delete")), () =>
      page.locator("#question").waitFor({ state: "hidden" }),
    );
    assert.equal(await page.locator("dialog[open]").count(), 1);
    assert.equal(await list.getByRole("button", { name: /^Delete/ }).count(), 5);

    // The rows may be made anew at any moment, as the daemon tells of the deletion.
    await page.locator("#chooser-list").evaluate((rows, { y }) => {
      const { top, height } = rows.querySelector("[aria-label=e]").getBoundingClientRect();
      rows.scrollBy(0, top + height / 2 - y);
    }, bypass);
    await tapTwice(bypass, () => list.waitFor({ state: "hidden" }));
    await reads("preset", (name) => name !== "hall");

    await page.locator(".presets .glass").tap();
    await find("searchbox", "Find a preset").fill("no such thing");
    await tapTwice(bypass, () => list.waitFor({ state: "hidden" }));
    assert.doesNotMatch(await soundOf(rig), /(bypass|freeze|mute) 1/);

    await finger.tap(bypass);
    await reads("bypass", "1");
  },
  { device: phone },
);

pageTest(
  "a tap presses nothing that another client or a reload has just put under it",
  async ({ page, daemon, find }) => {
    const bypass = await centreOf(find("button", "Bypass"));
    await find("button", "Preset hall").tap();
    await find("button", "plate").waitFor();
    async function shiftList() {
      daemon.netcat("save verse");
      await find("button", "verse").waitFor();
    }
    assert.equal(await tapAfter(page, bypass, shiftList), "shield");
    async function closeList() {
      reload(daemon, "reverbs: {a: {}, b: {}, c: {}}");
      await find("tab", "c").waitFor();
    }
    assert.equal(await tapAfter(page, bypass, closeList), "shield");
  },
  { device: phone, config: "reverbs: {a: {}, b: {}}" },
);

pageTest(
  "a tap on a notice puts it away, and presses nothing that it hides",
  async ({ page, find }) => {
    await find("button", "Panic").tap();
    const notice = page.getByText("Muted and cleared");
    assert.equal(await tapAfter(page, await centreOf(notice), () => {}), "notice");
    assert.equal(await notice.count(), 0);
  },
  { device: phone },
);

pageTest(
  "what is pressed or dragged while the network is dead never arrives",
  async (rig) => {
    const { page, daemon, find } = rig;
    const finger = await fingerOn(page);
    const banner = page.getByText("No connection to the daemon");
    const next = await centreOf(find("button", "Next preset"));
    const gain = await centreOf(find("slider", "Gain"));
    const before = await soundOf(rig);
    daemon.process.kill("SIGSTOP");
    // The page can tell only by the meters' absence.
    await pause(1500);
    await finger.tap(next);
    await finger.down(gain);
    await finger.move(-40, 0, 4);
    await banner.waitFor();
    await finger.move(-40, 0, 4);
    daemon.process.kill("SIGCONT");
    await banner.waitFor({ state: "detached" });
    await finger.move(-40, 0, 4);
    await finger.up();
    assert.equal(await soundOf(rig), before);
    page.errors = page.errors.filter((error) => !/net::ERR_|WebSocket connection/.test(error));
  },
  { device: phone },
);

pageTest("a slip in a number is refused, and only Enter sends one", async (rig) => {
  const { page, daemon, find, reads, shows } = rig;
  async function type(label, text, key = "Enter") {
    await find("textbox", `${label} value`).fill(text);
    await page.keyboard.press(key);
  }
  daemon.netcat("gain -20; duck 6; mix 0.2");
  const before = await soundOf(rig);
  for (const [label, text, range] of [
    ["Gain", "60", "-60 to 12 dB"],
    ["Gain", "0 dB6", "-60 to 12 dB"],
    ["Gain", "--6", "-60 to 12 dB"],
    ["Decay", "300", "0.1 to 100 s"],
    ["Decay", "3 ms", "0.1 to 100 s"],
    ["Decay", "1.2.3", "0.1 to 100 s"],
    ["Duck", "-8", "0 to 40 dB"],
    ["Mix", "500", "0 to 100 %"],
    ["Seed", "1.5", "a whole number from 0 to 16777215"],
    ["Level bands, 62 Hz", "125", "-24 to 12 dB"],
  ]) {
    await type(label, text);
    await page.getByRole("status").getByText(`${label} is ${range}, not “${text}”`).waitFor();
  }
  await type("Decay", "80", "Tab");
  await page.getByRole("status").getByText("Decay is unchanged").waitFor();

  await find("textbox", "Decay value").fill("80");
  reload(daemon, "reverbs: {reverb: {}, drums: {}}");
  await find("tab", "drums").waitFor();
  assert.equal((await soundOf(rig)).replace(/^\/drums.*\n/gm, ""), before);

  await type("Mix", "+50");
  await reads("mix", "0.5");
  await type("Gain", "– 6 dB");
  await reads("gain", "-6");
  await type("Level bands, 62 Hz", "−12.5");
  await reads("level_band_2", "-12.5");
  await shows("Level bands, 62 Hz", "-12.5");
  await type("Density", "1");
  await page.getByRole("status").getByText("Density got as near").waitFor();
});

pageTest(
  "no reload puts another reverb under the finger",
  async (rig) => {
    const { page, daemon, find, reads } = rig;
    reload(daemon, "reverbs: {drums: {}, voice: {}}");
    await find("tab", "drums").waitFor();
    await find("button", "Mute").tap();
    await reads("voice/mute", "1");
    assert.equal(daemon.netcat("drums/mute"), "0");

    await find("tab", "drums").tap();
    await find("button", "Help").tap();
    reload(daemon, "reverbs: {organ: {}, drums: {}, voice: {}}");
    await find("tab", "organ").waitFor();
    await find("button", "Explain Mute").tap();
    await page.reload();
    await page.getByRole("tab", { name: "drums", selected: true }).waitFor();

    reload(daemon, "reverbs: {organ: {}}");
    await page.getByText("The daemon has no reverb “drums”").waitFor();
    assert.equal(await find("button", "Mute").count(), 0);
    await find("button", "Panic").tap();
    await reads("organ/mute", "1");
    await find("tab", "organ").tap();
    await page.getByRole("button", { name: "Mute", pressed: true }).waitFor();

    // The order changes while the page is away.
    await page.goto(`${daemon.url}?HOST_INFO`);
    reload(daemon, "reverbs: {piano: {}, organ: {}}");
    await eventually(
      () => daemon.reply("/*/mute"),
      (reply) => reply.includes("piano"),
    );
    await page.goBack();
    await page.getByRole("tab", { name: "organ", selected: true }).waitFor();
    page.errors = page.errors.filter((error) => !error.includes("404"));
  },
  { device: phone, config: "reverbs: {voice: {}}" },
);

pageTest(
  "Panic works in its usual place over every dialog, and says when it has not",
  async ({ page, daemon, find, reads }) => {
    const finger = await fingerOn(page);
    const place = await centreOf(find("button", "Panic"));
    async function panicsOver(name) {
      await find("dialog", name).waitFor();
      daemon.netcat("mute off");
      await finger.tap(place);
      await reads("mute", "1");
      await find("dialog", name).getByText("Muted and cleared").waitFor();
    }
    daemon.netcat("save verse");
    await find("button", "Save").tap();
    await panicsOver("Save a preset");
    await find("button", "Cancel").tap();
    await find("button", "Preset verse").tap();
    await panicsOver("Presets");
    await find("button", "Rename verse").tap();
    await panicsOver("Rename “verse”");
    await find("button", "Cancel").tap();
    await panicsOver("Presets");
    await find("button", "Close").tap();

    await page.evaluate(() => {
      const dialog = Object.assign(document.createElement("dialog"), { ariaLabel: "Any other" });
      document.body.append(dialog);
      dialog.showModal();
    });
    await panicsOver("Any other");
    await find("dialog", "Any other").evaluate((dialog) => dialog.remove());

    await daemon.stop();
    await page.getByText("No connection to the daemon").waitFor();
    await finger.tap(place);
    await page.getByText("The daemon did not confirm Panic").waitFor();
    await daemon.start();
    page.errors = page.errors.filter((error) => !/net::ERR_|WebSocket connection/.test(error));
  },
  { device: phone },
);

pageTest(
  "Panic takes the tap that stops a gliding page, and no scroll that starts on it",
  async (rig) => {
    const { page, find, reads } = rig;
    const finger = await fingerOn(page);
    await find("tab", "Overview").tap();
    const panic = await centreOf(find("button", "Panic"));
    await finger.swipe(panic, 0, 100);
    assert.doesNotMatch(await soundOf(rig), /mute 1/);
    await finger.flick({ x: 30, y: 560 });
    await finger.tap(panic);
    await reads("a/mute", "1");
  },
  { device: phone, config: "reverbs: {a: {}, b: {}, c: {}, d: {}, e: {}}" },
);

pageTest(
  "the shield comes down though a dialog closes while a finger is on it",
  async ({ page, find }) => {
    const finger = await fingerOn(page);
    await find("button", "Save").press("Enter");
    await page.locator("dialog #shield").evaluate((shield) => (shield.hidden = false));
    await finger.down({ x: 100, y: 600 });
    await page.keyboard.press("Escape");
    await page.locator("body > #shield").waitFor();
    await finger.up();
    await page.locator("#shield").waitFor({ state: "hidden" });
  },
  { device: phone },
);
