// Uses the page through the proxy that tests/e2e/test_proxy.py has set up. The arguments are its
// URL and the token.

import assert from "node:assert/strict";

import { desktop, openPage, startBrowser } from "./browser.js";

const [url, token] = process.argv.slice(2);
const browser = await startBrowser();
try {
  const page = await openPage(browser, url, { ...desktop, ignoreHTTPSErrors: true });
  await page.getByRole("dialog", { name: "Token" }).getByRole("textbox").fill(token);
  await page.keyboard.press("Enter");
  await page.locator(".wave").waitFor();
  assert.equal(page.url(), url);

  await page.reload();
  await page.getByRole("button", { name: "Mute" }).click();
  await page.locator(".wave").waitFor();
  const [upload, refusal] = await page.evaluate(async () => {
    const { get, urlOf } = await import(new URL("server/page/http.js", globalThis.location).href);
    const sent = fetch(urlOf("/server/preset?name=sent"), { method: "POST", body: "decay: 3" });
    const tooLong = get(`/${"x".repeat(10_000)}`).catch((error) => error.message);
    return [(await sent).status, await tooLong];
  });
  assert.equal(upload, 201);
  assert.equal(refusal, "the proxy answers 414");
  assert.deepEqual(
    page.errors.filter((error) => !/401|414/.test(error)),
    [],
  );
} finally {
  await browser.close();
}
