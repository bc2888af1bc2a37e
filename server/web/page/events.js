// The daemon's events: a notice that takes the logo's place, so that it covers and moves no control,
// and the list that it opens. Resume is in that list, where no slip on Panic can reach it.

import { byId, capitalised, html } from "./dom.js";
import { tell } from "./notice.js";

/** @import { Context, Mirror } from "./mirror.js" */
/** @import { Reverb } from "./tree.js" */

/**
 * @typedef {object} Happening
 * @property {string} kind
 * @property {number} count
 * @property {number} time Of the last one, by this device's clock, since the daemon's may be wrong.
 * @property {string} text
 */

/** @type {Record<string, string>} Where the kind's own name would not do. */
const titles = {
  muted_start: "Started muted",
  partial_recall: "Partial scene",
  refused_command: "Refused",
  xrun: "Dropout",
};
/** These go before newer events in the notice, since they change what the audience hears. */
const graveKinds = ["howl", "overload", "limiting"];
/** A flood must not keep the page asking. */
const askMilliseconds = 500;
const dismissalKey = "ffdnd-events-dismissed";

/** @param {string} kind */
const titleOf = (kind) => titles[kind] ?? capitalised(kind.replaceAll("_", " "));

/** @param {number} time */
function howLongAgo(time) {
  const minutes = Math.floor((Date.now() - time) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 120) return `${minutes} min ago`;
  return minutes < 48 * 60
    ? `${Math.floor(minutes / 60)} h ago`
    : `${Math.floor(minutes / 1440)} days ago`;
}

/** @param {Happening} event */
function row({ kind, count, time, text }) {
  const clock = new Date(time).toLocaleString([], {
    month: "short",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
  });
  const when = `${count > 1 ? `${count} times, the last ` : ""}${howLongAgo(time)} · ${clock}`;
  return html(
    "li",
    { "data-kind": kind },
    html("strong", {}, titleOf(kind)),
    html("small", {}, when),
    html("p", {}, capitalised(text)),
  );
}

/**
 * Only its time tells an event from its like after a restart, and the two clocks drift apart.
 * @param {Happening} one
 * @param {Happening} other
 */
const isSame = (one, other) =>
  one.text === other.text &&
  one.count === other.count &&
  Math.abs(one.time - other.time) < 1000 + (Date.now() - one.time) / 1000;

/** @returns {Happening[]} */
function loadDismissed() {
  try {
    return [...JSON.parse(localStorage.getItem(dismissalKey) ?? "[]")];
  } catch {
    return [];
  }
}

/** @param {Happening[]} events */
function storeDismissed(events) {
  try {
    localStorage.setItem(dismissalKey, JSON.stringify(events));
  } catch {
    // With storage switched off, they stay away until the page is loaded again.
  }
}

/**
 * Returns what is to be called whenever the page opens a view.
 * @param {Mirror} mirror
 */
export function offerEvents(mirror) {
  const key = byId("events-key", HTMLButtonElement);
  const dialog = byId("events", HTMLDialogElement);
  const resumeKey = byId("resume", HTMLButtonElement);
  /** @type {Happening[]} The newest first. */
  let events = [];
  /** @type {string[]} */
  let mutedByPanic = [];
  let anyReverb = "";
  let dismissed = loadDismissed();
  let timer = 0;

  /**
   * @param {string} id
   * @param {string} text
   */
  function write(id, text) {
    const element = byId(id, HTMLElement);
    if (element.textContent !== text) element.textContent = text;
  }

  function show() {
    const fresh = events.filter((event) => !dismissed.some((old) => isSame(event, old)));
    const chief = fresh.find(({ kind }) => graveKinds.includes(kind)) ?? fresh[0];
    const canResume = mutedByPanic.length > 0;
    const muted = `Panic has muted ${mutedByPanic.join(", ")}.`;
    key.hidden = !chief && !canResume;
    if (canResume) {
      write("events-key-title", "Resume…");
      write("events-key-when", "after Panic");
      write("events-key-text", muted);
    } else if (chief) {
      write("events-key-title", titleOf(chief.kind));
      write(
        "events-key-when",
        `${chief.count > 1 ? `${chief.count}× ` : ""}${howLongAgo(chief.time)}`,
      );
      write("events-key-text", capitalised(chief.text));
    }
    write("events-key-count", fresh.length > 1 ? String(fresh.length) : "");
    write("resume-text", canResume ? muted : "No reverb is muted by Panic.");
    resumeKey.disabled = !canResume;
    byId("events-list", HTMLElement).replaceChildren(...fresh.map(row));
  }

  async function ask() {
    const now = Date.now();
    // At the root, a reverb that is called `events` would get the message.
    const answers = await mirror.answersIfAny(`/${anyReverb}/events`);
    if (!answers) return;
    events = answers.map(([kind, count, secondsAgo, text]) => ({
      kind: String(kind),
      count: Number(count),
      time: now - 1000 * Number(secondsAgo),
      text: String(text),
    }));
    show();
  }

  function askSoon() {
    timer ||= setTimeout(() => {
      timer = 0;
      ask();
    }, askMilliseconds);
  }

  key.addEventListener("click", () => {
    show();
    dialog.showModal();
  });
  byId("events-dismiss", HTMLElement).addEventListener("click", () => {
    dismissed = events;
    storeDismissed(dismissed);
    dialog.close();
    show();
  });
  resumeKey.addEventListener("click", async () => {
    dialog.close();
    tell(await mirror.command(`/${anyReverb}/resume`));
  });
  setInterval(show, 20_000);

  /**
   * @param {Reverb[]} reverbs
   * @param {Context} context
   */
  return (reverbs, { signal }) => {
    const names = reverbs.map(({ name }) => name);
    anyReverb = names[0];
    mirror.watch("/status/event_count", signal, askSoon);
    mirror.watchAll(
      names.map((name) => `/status/${name}/muted_by_panic`),
      signal,
      (...flags) => {
        mutedByPanic = names.filter((_, index) => flags[index]);
        show();
      },
    );
  };
}
