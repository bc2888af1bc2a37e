// Visits the page of a daemon whose token is the second argument. It must run on another machine
// than the daemon, so tests/e2e/test_page.py starts it in a network namespace.

import assert from "node:assert/strict";

import { openPage, startBrowser } from "./browser.js";

const [url, token] = process.argv.slice(2);
const browser = await startBrowser();
try {
  const page = await openPage(browser, url);
  const prompt = page.getByRole("dialog", { name: "Token" });
  async function give(text) {
    await prompt.getByRole("textbox").fill(text);
    await page.keyboard.press("Enter");
  }
  await give("wrong");
  await prompt.getByText("refused").waitFor();
  await give(token);
  await page.locator(".wave").waitFor();

  await page.reload();
  await page.getByRole("button", { name: "Mute" }).click();
  await page.locator(".wave").waitFor();
  assert.deepEqual(
    page.errors.filter((error) => !error.includes("401")),
    [],
  );

  const linked = await openPage(browser, `${url}?token=${encodeURIComponent(token)}`);
  await linked.getByRole("button", { name: "Mute", pressed: true }).waitFor();
  assert.equal(linked.url(), url);
  assert.deepEqual(linked.errors, []);

  // An old bookmark leaves the good token alone, for this visit and the next.
  for (const visit of [`${url}?token=stale`, url]) {
    await linked.goto(visit);
    await linked.getByRole("button", { name: "Mute", pressed: true }).waitFor();
    assert.equal(linked.url(), url);
  }
  assert.deepEqual(linked.errors, []);

  // A new link takes the place of a stored token that has gone stale.
  await linked.evaluate(() => globalThis.localStorage.setItem("ffdnd-token", "stale"));
  for (const visit of [`${url}?token=${encodeURIComponent(token)}`, url]) {
    await linked.goto(visit);
    await linked.getByRole("button", { name: "Mute", pressed: true }).waitFor();
  }
} finally {
  await browser.close();
}
