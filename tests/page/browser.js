// Starts headless Chromium and opens the page in it.

import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

/** How long to wait for something that must happen. Only a failing test waits this long. */
export const patience = 60_000;
/** The same for a fit, which takes seconds of processor time at a low priority. */
export const patienceForWork = 15 * patience;

export const desktop = { viewport: { width: 1280, height: 900 } };
export const phone = { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true };
export const tablet = { ...phone, viewport: { width: 1024, height: 768 } };
/** What a phone's browser leaves for the page. */
export const onItsSide = { width: 667, height: 320 };
export const widths = { phone, desktop: { ...desktop, hasTouch: true } };

export function startBrowser() {
  return chromium.launch({
    executablePath:
      process.env.FFDN_CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    // Chromium has no sandbox for root. Playwright passes --no-sandbox unless this is true.
    chromiumSandbox: process.getuid() !== 0,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--no-first-run",
      "--disable-quic",
      "--disable-gpu",
    ],
  });
}

/** The page's `errors` gathers those of its console, and its requests to anywhere else. */
export async function openPage(browser, url, device = desktop) {
  const page = await browser.newPage(device);
  page.setDefaultTimeout(patience);
  page.errors = [];
  page.on("pageerror", (error) => page.errors.push(String(error)));
  page.on("console", (message) => message.type() === "error" && page.errors.push(message.text()));
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) page.errors.push(request.url());
  });
  await page.goto(url);
  return page;
}
