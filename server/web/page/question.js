// The dialog that asks for a preset's name, or whether one should be deleted.

import { byId } from "./dom.js";

const dialog = byId("question", HTMLDialogElement);
const input = byId("question-name", HTMLInputElement);
const submit = byId("question-submit", HTMLButtonElement);
const problem = byId("question-problem", HTMLElement);

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} [name] What the field starts with. Without it, there is no field.
 * @property {(name: string) => string} verb The words on the key that agrees.
 * @property {(name: string) => Promise<string>} act Ends with the refusal, if any.
 */

/**
 * The dialog stays open for as long as the daemon refuses.
 * @param {Question} question
 * @param {AbortSignal} signal
 */
export function ask({ title, name, verb, act }, signal) {
  function showVerb() {
    submit.textContent = verb(input.value);
    problem.replaceChildren();
  }
  const close = () => dialog.close();

  byId("question-title", HTMLElement).textContent = title;
  input.hidden = input.disabled = name === undefined;
  input.value = name ?? "";
  input.oninput = showVerb;
  byId("question-form", HTMLFormElement).onsubmit = async (event) => {
    event.preventDefault();
    const refusal = await act(input.value.trim());
    problem.textContent = refusal;
    if (!refusal) close();
  };
  signal.addEventListener("abort", close);
  showVerb();
  dialog.showModal();
  input.select();
}
