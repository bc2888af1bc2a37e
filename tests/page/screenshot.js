// node screenshot.js FOLDER: the page of a new daemon, and then its scenes during a fade.

import { openPage, startBrowser, tablet } from "./browser.js";
import { Daemon } from "./daemon.js";

const folder = process.argv[2];
const show = {
  Preshow: 0,
  Battlements: 3,
  "Great hall": 5,
  "The ghost": 8,
  Dawn: 12,
  "The play": 2,
  Chapel: 0.8,
  Interval: 10,
  Graveyard: 4,
  Duel: 0,
  Bows: 2,
};

const daemon = new Daemon();
daemon.configure("");
await daemon.start();
const browser = await startBrowser();
try {
  const page = await openPage(browser, daemon.url);
  await page.locator(".wave").waitFor();
  await page.screenshot({ path: `${folder}/page.png`, fullPage: true, animations: "disabled" });

  for (const [name, seconds] of Object.entries(show)) {
    daemon.reply(`scenes save "${name}" ${seconds}`);
  }
  daemon.reply('scene "The ghost"');
  await page.setViewportSize(tablet.viewport);
  await page.getByRole("tab", { name: "Scenes" }).click();
  await page.getByText(/Fading [4-9]\d/).waitFor();
  await page.screenshot({ path: `${folder}/page-scenes.png` });
} finally {
  await browser.close();
  await daemon.remove();
}
