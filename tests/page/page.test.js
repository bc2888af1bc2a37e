// The control page in a real browser, against the built daemon.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

import { phone } from "./browser.js";
import { eventually } from "./daemon.js";
import { fingerOn } from "./finger.js";
import { centreOf, pageTest } from "./rig.js";

pageTest(
  "a moved control changes what netcat reads",
  async ({ page, daemon, find, reads, shows }) => {
    const { x, y } = await centreOf(find("slider", "Decay"));
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x, y - 50, { steps: 3 });
    await page.mouse.up();
    await reads("decay", (seconds) => seconds > 11 && seconds < 12);
    await shows("Decay", `${daemon.netcat("decay")} s`);

    const width = await centreOf(find("slider", "Width"));
    await page.mouse.click(width.x, width.y);
    await reads("width", (value) => Math.abs(value - 0.5) < 0.02);

    for (const [label, key, address, value] of [
      ["Mix", "ArrowLeft", "mix", "0.99"],
      ["Size", "Home", "size", "1"],
      ["Degree", "ArrowUp", "degree", "65"],
      ["Decay bands, 125 Hz", "End", "decay_bands", "1 1 4 1 1 1 1 1 1 1"],
    ]) {
      await find("slider", label).press(key);
      await reads(address, value);
    }
    await find("radio", "32").press("Space");
    await reads("lines", "32");
    await find("button", "Freeze").press("Enter");
    await reads("freeze", "1");
    await find("button", "Freeze").press("Enter");
    await reads("freeze", "0");

    const level = () => find("meter", "Output level").getAttribute("aria-valuetext");
    daemon.netcat("preset hall; decay 100; ffm scalar; gain 12; sync");
    assert.equal(await level(), "silent");
    await find("button", "Impulse").click();
    await eventually(level, (text) => text.endsWith(" dB"));
    await find("button", "Clear").click();
    await reads("/status/reverb/level_out", (decibels) => decibels < -100);
  },
);

pageTest(
  "values are typed with units, and refusals are shown",
  async ({ page, find, reads, shows }) => {
    async function type(label, text, key = "Enter") {
      await find("textbox", `${label} value`).fill(text);
      await page.keyboard.press(key);
    }
    for (const [label, text, address, value, shown] of [
      ["Decay", "800 ms", "decay", "0.8", "0.8 s"],
      ["Mix", "35", "mix", "0.35", "35 %"],
      ["High cut", "8", "high_cut", "8000", "8 kHz"],
      ["Low decay", "1.5 ×", "decay_low", "1.5", "1.5 ×"],
      ["Size", "900 cm", "size", "9", "9 m"],
      ["Seed", "16777215", "seed", "16777215", "16777215"],
      ["Decay bands, 8000 Hz", "0.5", "decay_bands", "1 1 1 1 1 1 1 1 0.5 1", "0.5"],
      ["Level bands, 62 Hz", "-6 dB", "level_bands", "0 -6 0 0 0 0 0 0 0 0", "-6"],
      ["Width bands, 31 Hz", "25", "width_bands", "0.25 1 1 1 1 1 1 1 1 1", "25"],
      ["Late", "-60", "late", "-60", "off"],
    ]) {
      await type(label, text);
      await reads(address, value);
      await shows(label, shown);
    }
    await type("Decay", "9", "Escape");
    await type("Decay", "0,5");
    await page.getByRole("status").getByText("comma").waitFor();
    await shows("Decay", "0.8 s");

    for (const [refused, why, kept] of [
      ["Custom", "no network file", "Velvet"],
      ["Recorded", "recorded", "Model"],
    ]) {
      await find("radio", refused).click({ force: true });
      await page.getByRole("status").getByText(why).waitFor();
      await eventually(() => find("radio", kept).isChecked(), true);
    }
  },
);

pageTest(
  "netcat moves the controls, and velvet mixes sooner than scalar",
  async ({ page, daemon, find, shows }) => {
    daemon.netcat("decay 10; mute on; ffm scalar");
    await shows("Decay", "10 s");
    await eventually(async () => Math.round(await find("slider", "Decay").inputValue()), 67);
    await page.getByRole("button", { name: "Mute", pressed: true }).waitFor();
    await page.getByRole("radio", { name: "Scalar", checked: true }).waitFor();
    await page
      .getByRole("img", { name: /^T60 against frequency.* (10|9\.9\d) s at 1000 Hz/ })
      .waitFor();

    const spreadIsDimmed = () =>
      find("slider", "Spread").evaluate(
        (input) => getComputedStyle(input.closest(".row")).opacity < 1,
      );
    const mixingTime = () => page.locator(".response .value").textContent();
    const mixingMilliseconds = async () => Number(/(\d+) ms/.exec(await mixingTime())?.[1]);
    const wave = () => page.locator(".wave").getAttribute("d");
    await eventually(mixingMilliseconds, (milliseconds) => milliseconds > 200);
    assert.equal(await spreadIsDimmed(), true);
    const sparse = await wave();

    await find("radio", "Velvet").click();
    await eventually(mixingTime, "dense from the first arrival");
    assert.notEqual(await wave(), sparse);
    assert.equal(await spreadIsDimmed(), false);

    // Nobody is looking, so nothing is asked for until the page is back.
    const setHidden = (value) =>
      page.evaluate((hidden) => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, value);
    await setHidden(true);
    const asked = [];
    page.on("request", (request) => asked.push(request.url()));
    for (let size = 31; size <= 40; size++) {
      daemon.netcat(`ffm scalar; size ${size}`);
      await shows("Size", `${size} m`);
    }
    assert.deepEqual(asked, []);
    await setHidden(false);
    await eventually(mixingMilliseconds, (milliseconds) => milliseconds > 200);
  },
);

pageTest("the audition sounds in the browser, even while muted", async ({ page, daemon, find }) => {
  daemon.netcat("mute on; decay 6");
  await page.evaluate(() => {
    const { connect } = AudioNode.prototype;
    AudioNode.prototype.connect = function (destination) {
      if (destination === this.context.destination)
        window.tap = connect.call(this, new AnalyserNode(this.context, { fftSize: 32768 }));
      return connect.call(this, destination);
    };
  });
  await find("button", "Audition").click();
  await page.waitForFunction(() => {
    const samples = new Float32Array(32768);
    window.tap?.getFloatTimeDomainData(samples);
    return samples.some((sample) => sample > 0.02);
  });
  await find("button", "Audition").click();
  await page.getByRole("button", { name: "Audition", pressed: false }).waitFor();
  await page.waitForFunction(() => window.tap.context.state === "closed");
});

pageTest(
  "presets are saved and chosen, and a name stays text",
  async ({ page, daemon, find, reads, shows }) => {
    const name = "<img src=x onerror=alert(1)><b>é&amp;";
    async function save(text) {
      await find("textbox", "Name").fill(text);
      await page.keyboard.press("Enter");
    }
    daemon.netcat("decay 7");
    await find("button", "Save").click();
    await save("Hall");
    await page.getByRole("dialog").getByRole("alert").getByText("factory").waitFor();
    await save(name);
    await find("button", `Preset ${name}`).waitFor();
    await reads("preset", `"${name}"`);

    daemon.netcat("decay 3; save other");
    await find("button", "Preset other").click();
    await find("button", "other").waitFor();
    await find("searchbox", "Find a preset").fill("<IMG");
    assert.deepEqual(await page.getByRole("listitem").locator("bdi").allTextContents(), [name]);
    assert.equal(await page.locator("b, img[src=x]").count(), 0);
    await find("button", name).click();
    await shows("Decay", "7 s");

    await find("button", "Next preset").click();
    await reads("preset", (now) => now !== `"${name}"`);
    await find("button", "Previous preset").click();
    await reads("preset", `"${name}"`);
  },
);

pageTest(
  "it shows a lost connection, and recovers",
  async ({ page, daemon, find, reads, shows }) => {
    const banner = page.getByText("No connection to the daemon");
    await daemon.stop();
    await banner.waitFor();
    await daemon.start("--set", "decay=5");
    await shows("Decay", "5 s");
    await banner.waitFor({ state: "detached" });
    await page
      .getByRole("img", { name: /^T60 against frequency.* (5|4\.9\d) s at 1000 Hz/ })
      .waitFor();

    // A network that dies closes no socket.
    daemon.process.kill("SIGSTOP");
    await banner.waitFor();
    daemon.process.kill("SIGCONT");
    await banner.waitFor({ state: "detached" });
    await find("slider", "Decay").press("End");
    await reads("decay", "100");
    // The browser itself logs each attempt that fails.
    page.errors = page.errors.filter((error) => !/net::ERR_|WebSocket connection/.test(error));
  },
);

pageTest(
  "each reverb has a tab, also after a reload",
  async ({ page, daemon, find, reads, shows }) => {
    await find("tab", "voice").press("ArrowRight");
    await shows("Decay", "0.7 s");
    await find("slider", "Mix").press("Home");
    await reads("drums/mix", "0");
    assert.equal(daemon.netcat("voice/mix"), "1");

    daemon.configure("reverbs: {voice: {}, organ: {}, drums: {decay: 0.7}}");
    daemon.process.kill("SIGHUP");
    await find("tab", "organ").waitFor();
    await page.getByRole("tab", { name: "drums", selected: true }).waitFor();
  },
  { config: "reverbs: {voice: {}, drums: {decay: 0.7}}" },
);

pageTest(
  "it fits a phone, where a finger turns a knob and scrolls past a fader",
  async ({ page, daemon, find, reads }) => {
    const finger = await fingerOn(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    // A phone's browser keeps about 120 pixels for its own bars.
    const knobs = ["Decay", "Size", "Mix", "Gain"].map((label) => find("slider", label));
    const keys = ["Preset hall", "Mute", "Panic", "Matrix"].map((label) => find("button", label));
    for (const control of [...knobs, ...keys]) {
      const { y, width, height } = await control.boundingBox();
      assert.ok(y + height <= 667 - 120 && Math.min(width, height) >= 44, String(control));
    }
    await find("button", "Matrix").tap();
    const { y, height } = await find("radio", "Allpass").boundingBox();
    assert.ok(y + height <= 667);
    const unnamed = (await page.locator("body").ariaSnapshot()).match(
      /- '?(button|slider|textbox|radio\w*|meter|img|tab)\b(?! ").*/g,
    );
    assert.equal(unnamed, null);

    await find("radio", "Dense").tap();
    await reads("ffm", "dense");
    await finger.swipe(find("slider", "Mix"), -122, 0);
    await reads("mix", "0.5");
    await find("button", "Decay").tap();
    await finger.swipe(find("slider", "Decay bands, 31 Hz"), 130, 0);
    await reads("decay_bands", "4 1 1 1 1 1 1 1 1 1");
    await find("button", "Space").tap();
    await finger.swipe(find("slider", "Width"), -160, 0);
    await reads("width", "0");

    await centreOf(find("slider", "Pre-delay"));
    const scrolled = await page.evaluate(() => scrollY);
    await finger.swipe(find("slider", "Pre-delay"), 3, 120);
    await page.waitForFunction((start) => scrollY < start, scrolled);
    assert.equal(daemon.netcat("predelay"), "15");
    assert.ok((await find("meter", "Input level").boundingBox()).y > 0);
    assert.ok((await find("button", "Panic").boundingBox()).y > 0);
  },
  { device: phone },
);

pageTest(
  "every parameter has a control, and those with no effect are dimmed",
  async ({ page, daemon, find, reads }) => {
    const { CONTENTS } = await (await fetch(`${daemon.url}voice`)).json();
    const parameters = Object.values(CONTENTS).filter((node) => node.FFDN?.GROUP);
    assert.ok(parameters.length > 40);
    const controls = await page.getByRole("tabpanel").ariaSnapshot();
    for (const { DESCRIPTION: label } of parameters) {
      assert.match(
        controls,
        new RegExp(`(slider|radiogroup|button|textbox) "${label}("|, 31 Hz| value)`),
      );
    }

    const isDimmed = (role, label) =>
      find(role, label).evaluate(
        (input, skin) => getComputedStyle(input.closest(skin)).opacity < 1,
        role === "radio" ? ".key" : ".row",
      );
    for (const [label, command] of [
      ["Early size", "early 0"],
      ["Duck release", "duck 6"],
      ["Gate threshold", "gate 300"],
    ]) {
      assert.equal(await isDimmed("slider", label), true, label);
      daemon.netcat(command);
      await eventually(() => isDimmed("slider", label), false);
    }
    await page.getByRole("img", { name: /^Reflections, tail/ }).waitFor();
    // In one go, since each change has the plot drawn anew.
    const strokesAndHeights = () =>
      [".reflections", ".wave"].map((name) => {
        const path = document.querySelector(name);
        return [getComputedStyle(path).stroke, path.getBBox().height];
      });
    await eventually(
      () => page.evaluate(strokesAndHeights),
      ([early, tail]) => early[0] !== tail[0] && early[1] > tail[1] && tail[1] > 5,
    );

    assert.equal(await isDimmed("radio", "Recorded"), true);
    const samples = Buffer.from(Int16Array.of(9000, 0, -4000, 2000).buffer).toString("base64");
    mkdirSync(join(daemon.folder, "presets"), { recursive: true });
    writeFileSync(
      join(daemon.folder, "presets", "fitted.yaml"),
      `{format: 2, early: 0, recorded_reflections: ["${samples}"]}`,
    );
    daemon.process.kill("SIGHUP");
    await eventually(
      () => daemon.reply("/presets"),
      (names) => names.includes("fitted"),
    );
    daemon.netcat("preset fitted");
    await find("radio", "Recorded").click();
    await reads("early_type", "recorded");
    await eventually(() => isDimmed("slider", "Early size"), true);

    assert.equal(await isDimmed("radio", "Custom"), true);
    await find("tab", "own").click();
    assert.equal(await isDimmed("radio", "Custom"), false);
  },
  { config: `reverbs: {voice: {}, own: {network: "${resolve("config/scatter.yaml")}"}}` },
);
