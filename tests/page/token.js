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
} finally {
  await browser.close();
}
