// The view from which a show is run: the current and the next scene, Go, and the list with its keys.

import { cueKeys } from "./cue_keys.js";
import { button, html, icon } from "./dom.js";
import { tell } from "./notice.js";
import { pickable } from "./picker.js";
import { fadeText, sceneList } from "./scene_list.js";
import { SceneOrder } from "./scene_order.js";
import { sceneQuestions } from "./scene_questions.js";
import { showFileKeys } from "./show_file.js";

/** @import { Context } from "./mirror.js" */
/** @import { Scene } from "./scene_order.js" */
/** @import { SceneAddresses } from "./tree.js" */

/** @typedef {ReturnType<typeof cueKeys>} CueKeys */

/** This outlasts a lost connection and a visit to a reverb, but not a reload. */
let isEditing = false;

/**
 * Screen readers speak each write, even of the same words.
 * @param {HTMLElement} element
 * @param {string} text
 */
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Cues often differ only in their last word, so no name is cut short.
 * @param {HTMLElement} element
 */
function shrinkToFit(element) {
  for (let scale = 1; scale > 0.25; scale *= 0.9) {
    element.style.setProperty("--scale", String(scale));
    if (element.scrollHeight <= element.clientHeight) return;
  }
}

/**
 * @param {"Now" | "Next"} label
 * @param {HTMLElement[]} marks
 */
function display(label, ...marks) {
  const name = html("bdi", { class: "name", "aria-live": label === "Now" ? "polite" : "off" });
  const aside = html("span", { class: "aside" });
  const element = html(
    "section",
    { class: `glass ${label.toLowerCase()}`, "aria-label": label },
    html("p", {}, html("span", { class: "legend" }, label), ...marks, aside),
    name,
  );
  /**
   * @param {Scene | undefined} scene
   * @param {string} instead
   * @param {string} remark
   */
  function show(scene, instead, remark) {
    write(name, scene?.name ?? instead);
    write(aside, remark);
    name.classList.toggle("none", !scene);
    shrinkToFit(name);
  }
  new ResizeObserver(() => shrinkToFit(name)).observe(element);
  return { element, show };
}

/**
 * @param {SceneOrder} order
 * @param {Context} context
 */
function displays(order, { mirror, signal }) {
  const edited = html("span", { class: "edited" }, "edited");
  const fading = html("span", { class: "fading", "aria-hidden": "true" });
  const progress = html("span", { class: "progress", role: "progressbar", "aria-label": "Fade" });
  const [now, next] = [display("Now", edited, fading), display("Next")];
  now.element.append(progress);
  mirror.watch("/status/scene_edited", signal, (isEdited) => (edited.hidden = !isEdited));
  mirror.watch("/status/scene_progress", signal, (value) => {
    const share = Number(value ?? 1);
    const percent = Math.floor(100 * share);
    write(fading, share < 1 ? `Fading ${percent} %` : "");
    progress.setAttribute("aria-valuenow", String(percent));
    progress.style.setProperty("--share", String(share));
  });
  order.watch(() => {
    const { current, next: coming, scenes } = order;
    const count = scenes.length;
    now.show(current, "No scene", count ? `${current?.place ?? "–"} of ${count}` : "");
    const fade = coming?.seconds ? `Fade ${fadeText(coming.seconds)}` : "At once";
    next.show(coming, count ? "End of the show" : "No scene", coming ? fade : "");
  });
  return [now.element, next.element];
}

/**
 * @param {SceneOrder} order
 * @param {CueKeys} cues
 * @param {string} anyReverb
 * @param {Context} context
 */
function transport(order, cues, anyReverb, context) {
  /**
   * @param {string} label
   * @param {"previous" | "next"} step
   * @param {string} help
   */
  function stepKey(label, step, help) {
    /** @type {[string]} */
    const message = [`${order.addresses.scenes}/${step}`];
    const cue = () => (order[step] ? { scene: order[step].name, message } : undefined);
    const key = cues.add(label.toLowerCase(), cue, label);
    order.watch(() => key.setAttribute("aria-description", cue()?.scene ?? ""));
    const address = `/${anyReverb}/scenes/${step}`;
    return pickable(key, { label, address, help: () => help }, context);
  }
  return html(
    "div",
    { class: "transport" },
    stepKey("Back", "previous", "Recalls the scene before the current one, in that scene’s time"),
    stepKey("Go", "next", "Recalls the next scene. It takes one short press of one finger"),
  );
}

/**
 * @param {SceneOrder} order
 * @param {CueKeys} cues
 * @param {string[]} reverbs
 * @param {Context} context
 */
function sheet(order, cues, reverbs, context) {
  const list = sceneList(order, showKeys, (name, place) => move(name, () => place));
  const isAfterPanic = () =>
    reverbs.some((name) => context.mirror.values(`/status/${name}/muted_by_panic`)[0]);
  const questions = sceneQuestions(order, list.select, isAfterPanic, context.signal);
  /** @type {Map<HTMLButtonElement, () => Scene | undefined>} */
  const subjects = new Map();
  let moves = Promise.resolve();

  /**
   * Each move starts from where the one before has ended.
   * @param {string} name
   * @param {(place: number) => number} to
   */
  function move(name, to) {
    moves = moves.then(async () => {
      const scene = order.named(name);
      if (!scene || context.signal.aborted) return;
      tell(await order.edit("move", name, to(scene.place)));
      list.select(name);
    });
  }

  /**
   * @param {string} label
   * @param {(scene: Scene) => void} act
   * @param {() => Scene | undefined} subject
   * @param {Node | string} face
   */
  function sceneKey(label, act, subject = list.selected, face = label) {
    const key = button({ "aria-label": label }, () => press(subject()), face);
    /** @param {Scene | undefined} scene */
    const press = (scene) => scene && act(scene);
    subjects.set(key, subject);
    return key;
  }

  /**
   * @param {string} label
   * @param {1 | -1} step
   * @param {string} path
   */
  const nudgeKey = (label, step, path) =>
    sceneKey(label, ({ name }) => move(name, (place) => place + step), list.selected, icon(path));

  /**
   * @param {HTMLElement} control
   * @param {string} label
   * @param {string} help
   */
  const explained = (control, label, help) =>
    pickable(control, { label, help: () => help }, context);

  function jumpCue() {
    const scene = list.selected()?.name;
    /** @type {[string, string]} */
    const message = [order.addresses.scene, scene ?? ""];
    return scene === undefined ? undefined : { scene, message };
  }
  const jumpTarget = html("bdi");
  const jumpKey = cues.add("jump", jumpCue, "Jump", html("span", {}, " to ", jumpTarget));
  const editKey = button({}, () => setEditing(!isEditing), "Edit");

  function showKeys() {
    for (const [key, subject] of subjects) key.disabled = !subject();
    write(jumpTarget, list.selected()?.name ?? "");
    cues.refresh();
  }

  /** @param {boolean} wanted */
  function setEditing(wanted) {
    isEditing = wanted;
    editKey.setAttribute("aria-pressed", String(wanted));
    element.classList.toggle("editing", wanted);
    if (!wanted) list.select("");
  }

  const editKeys = html(
    "div",
    { class: "actions" },
    sceneKey("Rename", questions.rename),
    sceneKey("Fade time", questions.time, list.selected, "Time"),
    nudgeKey("Move up", -1, "M3 10l5-5 5 5"),
    nudgeKey("Move down", 1, "M3 6l5 5 5-5"),
    sceneKey("Move to", questions.move, list.selected, "Move"),
    sceneKey("Delete", questions.delete),
  );
  const element = html(
    "div",
    { class: "sheet" },
    html(
      "div",
      { class: "glass rows" },
      list.element,
      html(
        "div",
        { class: "first" },
        html("h2", {}, "No scenes yet"),
        html(
          "p",
          {},
          "A scene holds the whole sound of every reverb. Set the sound, come back here, and " +
            "press ",
          html("b", {}, "New scene"),
          ". ",
          html("b", {}, "Go"),
          " then plays your scenes in order.",
        ),
      ),
    ),
    html(
      "div",
      { class: "editor" },
      explained(editKeys, "Edit keys", "These change the selected scene. Its grip drags it too"),
      explained(
        showFileKeys(order, () => setEditing(true), context.signal),
        "Show file",
        "One file holds the scenes, your presets, the learnt MIDI and the present sound",
      ),
    ),
    html(
      "div",
      { class: "list-keys" },
      explained(jumpKey, "Jump", "Recalls the scene that you have selected in the list"),
      explained(
        sceneKey("Update", questions.update, () => order.current),
        "Update",
        "Stores the present sound in the current scene",
      ),
      explained(
        button({ class: "key new" }, questions.save, "New scene"),
        "New scene",
        "Stores the present sound of every reverb, after the current scene",
      ),
      explained(editKey, "Edit", "Shows the keys that change the list, and those of the show file"),
    ),
  );
  order.watch(() => element.classList.toggle("empty", order.scenes.length === 0));
  setEditing(isEditing);
  return element;
}

/**
 * @param {SceneAddresses} addresses
 * @param {string[]} reverbs Their names.
 * @param {Context} context
 */
export function sceneView(addresses, reverbs, context) {
  const order = new SceneOrder(addresses, context);
  const cues = cueKeys(context);
  // A held Enter would go on pressing keys, and agree to the question that one of them asks.
  document.addEventListener(
    "keydown",
    (event) => event.key === "Enter" && event.repeat && event.preventDefault(),
    { signal: context.signal },
  );
  return html(
    "div",
    { class: "scenes" },
    html(
      "div",
      { class: "desk" },
      ...displays(order, context),
      transport(order, cues, reverbs[0], context),
    ),
    sheet(order, cues, reverbs, context),
  );
}
