// MIDI learn on the page of the daemon at the given URL. For each line `MIDI ...` that this prints,
// tests/e2e/test_page_midi.py has a JACK client send that message.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { openPage, startBrowser, widths } from "./browser.js";
import { Daemon, eventually } from "./daemon.js";

const url = process.argv[2];
const port = new URL(url).port;
const reply = (command) => Daemon.prototype.reply.call({ port }, command);
const valueAt = async (path) => (await (await fetch(url + path)).json()).VALUE[0];
const reads = (path, expected) => eventually(() => valueAt(path), expected);
const send = (...messages) => messages.forEach((message) => console.log(`MIDI ${message}`));

/** A move just after the daemon's own feedback may be taken for its echo. */
async function play(...messages) {
  const start = await valueAt("status/frames");
  await reads("status/frames", (now) => now >= start + 9600);
  send(...messages);
}

let browser;
before(async () => (browser = await startBrowser()));
after(() => browser.close());

/** On a phone it taps, and on a desktop it uses the keyboard. */
function midiTest(name, width, body) {
  test(`${name}, on a ${width}`, async (t) => {
    const page = await openPage(browser, url, widths[width]);
    t.after(() => page.close());
    const find = (role, label) => page.getByRole(role, { name: label, exact: true });
    const key = (label) =>
      width === "phone" ? find("button", label).tap() : find("button", label).press("Enter");
    const says = (words) => find("complementary", "Guide").getByText(words).waitFor();
    const lists = (words) => page.getByRole("listitem").getByText(words).waitFor();
    async function pick(label) {
      await key(`Learn ${label}`);
      await says("Move a control");
    }
    await page.locator(".wave").waitFor();
    await key("MIDI learn");
    await body({ page, find, key, says, lists, pick });
    assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"));
    assert.deepEqual(page.errors, []);
  });
}

for (const width of ["phone", "desktop"]) {
  const name = "a fader is learnt, shown, given a range and a mode, and forgotten";
  midiTest(name, width, async ({ page, find, key, says, lists, pick }) => {
    const control = "cc 21 on channel 1";
    await pick("Gain");
    send("90 68 7f", "b0 15 30", "b0 15 40", "90 68 00");
    await says(`/reverb/gain has learnt MIDI ${control}`);
    await lists(`${control} → /reverb/gain`);

    const top = find("textbox", `Top of ${control}`);
    await find("textbox", `Bottom of ${control}`).fill("-24");
    await top.fill("60");
    await key(`Set the range of ${control}`);
    await lists("not '60'");
    assert.match(reply("bindings"), /"-60 dB" "12 dB"/);
    await top.fill("-6");
    await top.press("Enter");
    await eventually(() => top.inputValue(), "-6 dB");
    await play("b0 15 00", "b0 15 7f");
    await reads("reverb/gain", -6);

    const mode = find("combobox", `Mode of ${control}`);
    await mode.selectOption("relative offset");
    await eventually(() => reply("bindings").includes('learnt "relative offset"'), true);
    await play("b0 15 0e");
    await reads("reverb/gain", -15);
    reply("bindings mode gain pickup");
    await eventually(() => mode.inputValue(), "pickup");

    // A wait that is left ends, and keeps what was learnt.
    await pick("Gain");
    await key("Done");
    await reads("status/learning", "");
    await page.reload();
    await key("MIDI learn");
    await key("All bindings");
    assert.equal(await top.inputValue(), "-6 dB");
    await key(`Forget ${control}`);
    await top.waitFor({ state: "detached" });
    assert.doesNotMatch(reply("bindings"), /learnt/);
  });
}

midiTest("a lesson that learns nothing says why", "phone", async ({ says, pick }) => {
  await pick("Size");
  reply("forget size");
  await says("/reverb/size has learnt nothing: the wait was cancelled");
  await pick("Mix");
  send("90 68 7f", "e0 00 30", "e0 00 40", "90 68 00");
  await says("/reverb/mix has learnt nothing: that control sends pitch bend");
  await pick("Size");
  reply("learn width");
  await says("for /reverb/width");
  reply("bindings cancel");
});

midiTest("a row of the map has no Forget", "phone", async ({ page, lists, pick, key }) => {
  await pick("Decay");
  await lists("cc 1 → /reverb/decay");
  await lists("1 s to 8 s. Set in the configuration’s map");
  assert.equal(await page.getByRole("button", { name: "Forget" }).count(), 0);
  await key("Done");
  await reads("status/learning", "");
});

midiTest("a wait is still shown after a reload", "phone", async ({ page, key, pick }) => {
  await pick("Size");
  await page.reload();
  const sign = page.getByText("MIDI learn is waiting for /reverb/size");
  await sign.waitFor();
  await key("Stop waiting");
  await sign.waitFor({ state: "hidden" });
  assert.equal(await valueAt("status/learning"), "");
});

midiTest("foot switches are taught", "phone", async ({ lists, pick }) => {
  const tap = (note) => [`90 0${note} 7f`, `80 0${note} 00`];
  reply("preset room; mute off");
  for (const [note, label, target] of [
    [1, "next preset", "next preset of reverb"],
    [2, "previous preset", "previous preset of reverb"],
    [3, "Undo", "/reverb/undo"],
    [4, "panic", "/reverb/panic"],
  ]) {
    await pick(label);
    send(...tap(note));
    await lists(`note ${note} on channel 1 → ${target}`);
  }
  assert.deepEqual([await valueAt("reverb/preset"), await valueAt("reverb/mute")], ["room", false]);
  for (const [note, song] of [
    [1, "plate"],
    [1, "booth"],
    [2, "plate"],
    [3, "booth"],
  ]) {
    send(...tap(note));
    await reads("reverb/preset", song);
  }
  send(...tap(4));
  await reads("reverb/mute", true);
});

midiTest("foot switches are taught Go and Back", "desktop", async ({ page, find, lists, pick }) => {
  const tap = (note) => [`90 0${note} 7f`, `80 0${note} 00`];
  reply("scenes save one; scenes save two");
  await find("tab", "Scenes").click();
  for (const [note, label, target] of [
    [5, "Go", "next scene"],
    [6, "previous scene", "previous scene"],
  ]) {
    await pick(label);
    send(...tap(note));
    await lists(`note ${note} on channel 1 → ${target}`);
  }
  for (const [note, scene] of [
    [6, "one"],
    [5, "two"],
  ]) {
    send(...tap(note));
    await page.locator(".now").getByText(scene, { exact: true }).waitFor();
  }
});
