// Matching a room, and presets as files, in a real browser against the built daemon.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { patienceForWork, phone } from "./browser.js";
import { eventually } from "./daemon.js";
import { pageTest } from "./rig.js";

/** A WAV file of noise that falls by 60 dB in so many seconds. */
const roomOf = (t60) => wavOf(`uploads.decaying_noise(${t60})`);

/** @param {string} samples In Python. */
function wavOf(samples, rate = 48000) {
  const program = `import sys, numpy, uploads
sys.stdout.buffer.write(uploads.wav_file(${samples}, ${rate}))`;
  return execFileSync("/usr/bin/python3", ["-B", "-c", program], {
    cwd: new URL("../e2e", import.meta.url),
    maxBuffer: 2 ** 24,
  });
}

/** The console may hold the daemon's refusals, and nothing else. */
function fileTest(name, body, options) {
  async function withTools({ page, daemon }) {
    page.setDefaultTimeout(patienceForWork);
    const key = (label) =>
      page.locator("dialog[open]").getByRole("button", { name: label, exact: true });
    const openList = () => page.locator(".presets .glass").click();
    async function choose(label, files) {
      const chooser = page.waitForEvent("filechooser");
      await key(label).click();
      await (await chooser).setFiles(files);
    }
    async function download() {
      const started = page.waitForEvent("download");
      await key("Download").click();
      const file = await started;
      return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
    }
    const stored = (preset) =>
      readFileSync(join(daemon.folder, "presets", `${preset}.yaml`), "utf8");
    await body({ page, daemon, key, openList, choose, download, stored });
    page.errors = page.errors.filter((error) => !/status of 4\d\d/.test(error));
  }
  pageTest(name, withTools, options);
}

const fileOf = (name, bytes) => ({ name, mimeType: "", buffer: Buffer.from(bytes) });

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, base64]) => {
      const transfer = new DataTransfer();
      const content = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      transfer.items.add(new File([content], fileName));
      return transfer;
    },
    [name, Buffer.from(bytes).toString("base64")],
  );
  await page.dispatchEvent("main", "dragover", { dataTransfer });
  await page.locator("body.dropping").waitFor();
  await page.dispatchEvent("main", "drop", { dataTransfer });
  assert.equal(await page.locator("body.dropping").count(), 0);
}

fileTest(
  "a dropped room is compared, auditioned, saved and loaded on a phone",
  async ({ page, daemon, key, download, stored }) => {
    await drop(page, "<b>Crypt.wav", roomOf(0.4));
    const dialog = page.getByRole("dialog", { name: "Match a room <b>Crypt.wav" });
    const cell = dialog.getByRole("row", { name: /^2k/ }).getByRole("cell").first();
    const times = (await cell.textContent()).trim().split(" ").map(Number);
    assert.deepEqual(
      times.map((seconds) => Math.abs(seconds - 0.4) < 0.05),
      [true, true],
    );
    await eventually(() => dialog.locator("polyline").count(), 6);
    for (const line of await dialog.locator("polyline").all()) {
      assert.match(await line.getAttribute("points"), /^([\d.]+,[\d.]+ ?){5,}$/);
    }
    const report = dialog.locator(".report");
    assert.ok(await report.evaluate((element) => element.scrollWidth <= element.clientWidth));
    const { y, height } = await key("Save…").boundingBox();
    assert.ok(y + height <= phone.viewport.height);

    const heard = page.waitForResponse(/server\/audition/);
    await key("Audition").click();
    assert.equal((await heard).status(), 200);
    assert.equal((await heard).request().method(), "POST");
    await eventually(() => key("Audition").getAttribute("aria-pressed"), "false");
    assert.equal(await dialog.getByRole("status").textContent(), "");

    const [, text] = await download();
    await key("Save…").click();
    await key("Save").click();
    await key("Load").waitFor();
    assert.equal(stored("<b>Crypt"), text);
    assert.match(text, /^recorded_reflections:/m);
    assert.equal(daemon.netcat("preset"), "hall");
    await key("Load").click();
    await dialog.waitFor({ state: "detached" });
    assert.equal(daemon.netcat("early_type"), "recorded");
  },
  { device: phone },
);

fileTest("a refusal gives its cause, and Close stops a fit", async (tools) => {
  const { page, daemon, key, openList, choose } = tools;
  // The browser's driver is slow to hand over a large buffer.
  function onDisk(name, bytes) {
    writeFileSync(join(daemon.folder, name), bytes);
    return join(daemon.folder, name);
  }
  for (const [file, cause] of [
    [fileOf("notes.txt", "no sound"), /^notes.txt: can't read it as sound/],
    [onDisk("film.wav", Buffer.alloc(32 * 2 ** 20 + 1)), /larger than 32 MiB/],
  ]) {
    await openList();
    await choose("Match a room…", file);
    assert.match(await page.locator(".fit").getByRole("alert").textContent(), cause);
    await key("Close").click();
  }

  await openList();
  await choose("Match a room…", onDisk("cave.wav", roomOf(20)));
  await page.locator(".fit progress[value]").waitFor();
  await key("Close").click();
  const isFitting = async () => {
    const { busy, progress } = await (await fetch(`${daemon.url}server/fit`)).json();
    assert.ok(progress < 0.9);
    return busy;
  };
  await eventually(isFitting, false);
});

const dialogOf = (page, name) => page.getByRole("dialog", { name: `Match a room ${name}` });

fileTest("a second room waits for the first, and neither is lost", async (tools) => {
  const { page, key, stored } = tools;
  // The first room's answer is held back until the second has been dropped.
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(/name=first/, (route) => released.then(() => route.continue()));
  const room = roomOf(0.3);
  await drop(page, "first.wav", room);
  await page.locator(".fit progress").waitFor();
  await drop(page, "second.wav", room);
  await dialogOf(page, "first.wav").getByText("Next, when you close this: second.wav").waitFor();
  release();
  for (const name of ["first", "second"]) {
    await key("Save…").click();
    await key("Save").click();
    await key("Load").waitFor();
    assert.match(stored(name), new RegExp(`Fitted to ${name}.wav`));
    await key("Close").click();
    await dialogOf(page, `${name}.wav`).waitFor({ state: "detached" });
  }
  assert.equal(await page.locator(".fit").count(), 0);
});

fileTest("a room waits while the daemon fits another client's", async ({ page, daemon, key }) => {
  const other = new AbortController();
  const url = `${daemon.url}server/fit`;
  const room = roomOf(0.3);
  fetch(url, { method: "POST", body: roomOf(20), signal: other.signal }).catch(() => {});
  await eventually(async () => (await (await fetch(url)).json()).busy, true);
  await drop(page, "mine.wav", room);
  await page.getByText("Waiting for the daemon to finish another room").waitFor();
  other.abort();
  await key("Save…").waitFor();
});

fileTest("an unsaved fit outlives other files and a lost connection", async (tools) => {
  const { page, daemon, key, download, stored } = tools;
  await drop(page, "crypt.wav", roomOf(0.3));
  await key("Save…").waitFor();
  await drop(page, "notes.txt", "no sound");
  await drop(page, "long.yaml", "decay: 3");
  await page.locator("#notice").getByText("Saved “long”").waitFor();

  await daemon.stop();
  const banner = () => page.locator("#connection").textContent();
  await eventually(banner, (text) => text !== "");
  const staysOnPage = await page.evaluate(
    () => !document.body.dispatchEvent(new DragEvent("drop", { bubbles: true, cancelable: true })),
  );
  assert.ok(staysOnPage);
  const [, text] = await download();
  await daemon.start();
  await eventually(banner, "");
  await key("Save…").click();
  await key("Save").click();
  await key("Load").waitFor();
  assert.equal(stored("crypt"), text);
  page.errors = page.errors.filter((error) => !/WebSocket|ERR_CONNECTION|ERR_EMPTY/.test(error));
});

fileTest("a loaded room has the daemon's name, on the page and as a file", async (tools) => {
  const { page, daemon, key, openList, download } = tools;
  daemon.netcat("save Crypt");
  daemon.netcat("preset plate");
  await drop(page, "room 7.wav", roomOf(0.3));
  await key("Save…").click();
  await page.getByRole("textbox", { name: "Name" }).fill("CRYPT");
  await key("Replace").click();
  await key("Load").waitFor();
  const [nameInDialog] = await download();
  await key("Load").click();
  await page.locator(".fit").waitFor({ state: "detached" });
  assert.equal(daemon.netcat("preset"), "Crypt");
  assert.equal(await page.locator(".presets .name").textContent(), "Crypt");
  await openList();
  const [name, text] = await download();
  assert.deepEqual([nameInDialog, name], ["Crypt.yaml", "Crypt.yaml"]);
  assert.match(text, /^recorded_reflections:/m);
});

fileTest("the verdict is shown, and the channels can be chosen", async ({ page, key }) => {
  const verdict = page.locator(".fit .verdict");
  await drop(page, "room.wav", roomOf(0.6));
  assert.equal(await verdict.textContent(), "A match: no figure is audibly off.");
  const channels = page.getByRole("combobox", { name: "Channels" });
  await channels.selectOption("True stereo");
  await page.locator(".fit").getByRole("alert").getByText("true stereo needs 4 channels").waitFor();
  assert.equal(await key("Save…").count(), 0);

  // A refusal is nothing to lose, so the next room takes its place. This one is an echo unit.
  const frames = "numpy.arange(32000)[:, None]";
  const echoes = `0.9 * (${frames} % 1440 == 0) * 0.6 ** (${frames} / 1440)`;
  await drop(page, "echo.wav", wavOf(echoes, 16000));
  assert.match(await verdict.textContent(), /^Not a match. Audibly off: .*echo density/);
  await page.locator(".fit .errors .problem").getByText("Density").waitFor();
});

fileTest("presets go down and up, and only Replace overwrites one", async (tools) => {
  const { page, daemon, key, openList, choose, download, stored } = tools;
  daemon.netcat("decay 7");
  await openList();
  const [name, text] = await download();
  assert.equal(name, "hall.yaml");
  assert.match(text, /^decay: 7$/m);

  const outcome = page.locator("#preset-files").getByRole("status");
  const problem = page.locator("#question-problem");
  await choose("Upload…", [fileOf(name, text), fileOf("bad.yml", "decay: 900")]);
  await problem.getByText("is a factory preset").waitFor();
  await page.getByRole("textbox", { name: "Name" }).fill("Long");
  await key("Save").click();
  await outcome.getByText(/Saved “Long”.*decay is 0.1 to 100 s/).waitFor();
  assert.equal(stored("Long"), text);
  await page.locator("#chooser-list").getByText("Long", { exact: true }).waitFor();

  await choose("Upload…", fileOf("LONG.YAML", "decay: 3"));
  await problem.getByText("There is a preset “LONG” already").waitFor();
  await key("Cancel").click();
  await outcome.getByText("“LONG” was not saved").waitFor();
  assert.equal(stored("Long"), text);

  await key("Close").click();
  await drop(page, "long.yaml", "decay: 3");
  await key("Replace").click();
  await page.locator("#notice").getByText("Replaced “long”").waitFor();
  assert.match(stored("Long"), /^decay: 3$/m);
  assert.equal(daemon.netcat("decay"), "7");
});
