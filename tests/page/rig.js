// What the page's tests share: one browser, and a daemon and a page for each test.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { desktop, openPage, startBrowser } from "./browser.js";
import { Daemon, eventually } from "./daemon.js";

let browser;
before(async () => (browser = await startBrowser()));
after(() => browser.close());

/** Each test has a daemon and a page of its own, and must leave no error in the console. */
export function pageTest(name, body, { device = desktop, config = "" } = {}) {
  test(name, async (t) => {
    const daemon = new Daemon();
    daemon.configure(config);
    t.after(() => daemon.remove());
    await daemon.start();
    const page = await openPage(browser, daemon.url, device);
    try {
      await page.locator(".wave").waitFor();
      const find = (role, label) => page.getByRole(role, { name: label, exact: true });
      const reads = (address, expected) => eventually(() => daemon.netcat(address), expected);
      const shows = (label, expected) =>
        eventually(() => find("textbox", `${label} value`).inputValue(), expected);
      await body({ page, daemon, find, reads, shows });
      assert.deepEqual(page.errors, []);
    } finally {
      await page.close();
    }
  });
}

export async function centreOf(locator) {
  await locator.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}
