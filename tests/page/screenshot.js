// node screenshot.js FILE: the page of a new daemon, which plays the default sound.

import { openPage, startBrowser } from "./browser.js";
import { Daemon } from "./daemon.js";

const daemon = new Daemon();
daemon.configure("");
await daemon.start();
const browser = await startBrowser();
try {
  const page = await openPage(browser, daemon.url);
  await page.locator(".wave").waitFor();
  await page.screenshot({ path: process.argv[2], fullPage: true, animations: "disabled" });
} finally {
  await browser.close();
  await daemon.remove();
}
