// What the page asks before it saves, replaces, renames, times, moves or deletes a scene.

import { html } from "./dom.js";
import { ask } from "./question.js";
import { readTyped } from "./typed.js";

/** @import { Question } from "./question.js" */
/** @import { Scene, SceneOrder } from "./scene_order.js" */
/** @import { Parameter } from "./tree.js" */

const longestName = 64;
const fadeTime = { unit: "s", types: "f", minimum: 0, maximum: 3600 };

/**
 * A new scene goes after the current one. So “Cue 12” leads to “Cue 13”, or to “Cue 12.5” if that
 * is taken, as cues are numbered in a theatre.
 * @param {SceneOrder} order
 */
function proposedName(order) {
  const [, stem, whole, tenths] =
    /^(.*?)(\d{1,9})(?:\.(\d))?$/.exec(order.current?.name ?? "") ?? [];
  const between = [5, 6, 7, 8, 9].filter((digit) => digit > Number(tenths ?? 0));
  const following = whole && String(Number(whole) + 1).padStart(whole.length, "0");
  const numbers = whole ? [following, ...between.map((digit) => `${whole}.${digit}`)] : [];
  const name = numbers
    .map((number) => stem + number)
    .find((free) => free.length <= longestName && !order.named(free));
  let count = order.scenes.length + 1;
  while (order.named(`Scene ${count}`)) count++;
  return name ?? `Scene ${count}`;
}

/**
 * @param {string} label
 * @param {string} value
 * @param {Partial<Parameter>} range
 */
function numberField(label, value, range) {
  const input = html("input", { type: "text", value, maxlength: 40, autocomplete: "off" });
  input.addEventListener("focus", () => input.select());
  return {
    input,
    element: html("label", {}, label, input),
    /** @param {(number: number | string) => Promise<string>} act */
    async give(act) {
      const typed = readTyped(/** @type {Parameter} */ (range), input.value);
      return "refusal" in typed ? `${label} ${typed.refusal}` : act(typed.value);
    },
  };
}

/** @param {string} text */
const detail = (text) => html("p", {}, text);

/**
 * Keeps a right-to-left name from reordering the sentence round it.
 * @param {string} name
 */
const quoted = (name) => `“\u2068${name}\u2069”`;

/**
 * @param {SceneOrder} order
 * @param {(name: string) => void} select
 * @param {() => boolean} isAfterPanic
 * @param {AbortSignal} signal
 */
export function sceneQuestions(order, select, isAfterPanic, signal) {
  /** @param {Question} question */
  const askThis = (question) => ask({ objection: () => "", ...question }, signal);
  const muteWarning = () =>
    isAfterPanic()
      ? [html("p", { class: "problem" }, "Panic is on, so this cue would be silent. Resume first.")]
      : [];

  return {
    save() {
      const time = numberField("Fade time", "", fadeTime);
      const effect = detail("");
      /** @type {Scene | undefined} The one that the dialog has said it would replace. */
      let replaced;
      const current = order.current?.name;
      askThis({
        title: "Save every reverb as a scene",
        name: proposedName(order),
        more: [time.element, effect, ...muteWarning()],
        verb(name) {
          replaced = order.named(name);
          const after = order.current ?? order.previous;
          time.input.placeholder = `${Number(replaced?.seconds.toFixed(3) ?? 0)} s`;
          effect.className = replaced ? "problem" : "";
          effect.textContent = after ? `It goes after ${quoted(after.name)}.` : "";
          if (replaced) effect.textContent = `This replaces the scene ${quoted(replaced.name)}.`;
          return replaced ? "Replace" : "Save";
        },
        async act(name) {
          const wasWarned = replaced !== undefined;
          await order.read();
          if (order.named(name) && !wasWarned) return "Someone else has just taken that name.";
          if (order.current?.name !== current)
            return "The current scene has changed meanwhile, so nothing was saved.";
          if (time.input.value.trim() === "") return order.edit("save", name);
          return time.give((seconds) => order.edit("save", name, seconds));
        },
      });
    },

    /** @param {Scene} scene */
    update: ({ name }) =>
      askThis({
        title: `Update ${quoted(name)}?`,
        more: [
          detail("The present sound of every reverb replaces what this scene holds."),
          ...muteWarning(),
        ],
        verb: () => "Replace",
        // After another cue, the present sound is no longer the one that was meant.
        act: async () =>
          order.current?.name === name
            ? order.edit("save", name)
            : "It is no longer the current scene, so nothing was replaced.",
      }),

    /** @param {Scene} scene */
    rename: ({ name }) =>
      askThis({
        title: `Rename ${quoted(name)}`,
        name,
        verb: () => "Rename",
        async act(wanted) {
          const refusal = await order.edit("rename", name, wanted);
          if (!refusal) select(wanted);
          return refusal;
        },
      }),

    /** @param {Scene} scene */
    time({ name, seconds }) {
      const time = numberField("Fade time", `${Number(seconds.toFixed(3))} s`, fadeTime);
      askThis({
        title: `Fade into ${quoted(name)}`,
        more: [time.element],
        verb: () => "Set",
        act: () => time.give((wanted) => order.edit("time", name, wanted)),
      });
    },

    /** @param {Scene} scene */
    move({ name, place }) {
      const range = { unit: "", types: "i", minimum: 1, maximum: order.scenes.length };
      const field = numberField("Place", String(place), range);
      askThis({
        title: `Move ${quoted(name)}`,
        more: [field.element],
        verb: () => "Move",
        act: () =>
          field.give((wanted) => order.edit("move", name, wanted).finally(() => select(name))),
      });
    },

    /** @param {Scene} scene */
    delete: ({ name }) =>
      askThis({
        title: `Delete ${quoted(name)} for good?`,
        more: [detail("The present sound stays as it is.")],
        verb: () => "Delete",
        act: () => order.edit("delete", name),
      }),
  };
}
