// The dialog that asks for a name, or whether something should be done.

import { byId } from "./dom.js";
import { objectionTo, watchLibrary } from "./library.js";

const dialog = byId("question", HTMLDialogElement);
const input = byId("question-name", HTMLInputElement);
const submit = byId("question-submit", HTMLButtonElement);
const problem = byId("question-problem", HTMLElement);

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} [name] What the field starts with. Without it, there is no field.
 * @property {Node[]} [more] Further fields and sentences.
 * @property {(name: string) => string} [objection] Why a name can't be had. By default, as a preset's.
 * @property {(name: string) => string} verb The words on the key that agrees.
 * @property {(name: string) => Promise<string>} act Ends with the refusal, if any.
 */

/**
 * The dialog stays open for as long as the daemon refuses. Ends when it has closed.
 * @param {Question} question
 * @param {AbortSignal} signal
 */
export async function ask({ title, name, more = [], objection = objectionTo, verb, act }, signal) {
  const life = new AbortController();
  let isActing = false;
  // A name that can't be had replaces nothing.
  const showVerb = () => (submit.textContent = verb(objection(input.value) ? "" : input.value));
  function checkName() {
    problem.textContent = objection(input.value);
    submit.disabled = problem.textContent !== "";
    showVerb();
  }
  const close = () => dialog.close();

  byId("question-title", HTMLElement).textContent = title;
  byId("question-more", HTMLElement).replaceChildren(...more);
  input.hidden = input.disabled = name === undefined;
  input.value = name ?? "";
  input.oninput = checkName;
  watchLibrary(life.signal, showVerb);
  byId("question-form", HTMLFormElement).onsubmit = async (event) => {
    event.preventDefault();
    if (isActing) return;
    isActing = true;
    const refusal = await act(input.value.trim());
    isActing = false;
    // By now the dialog may hold another question.
    if (life.signal.aborted) return;
    problem.textContent = refusal;
    if (refusal) showVerb();
    else close();
  };
  signal.addEventListener("abort", close, { signal: life.signal });
  checkName();
  dialog.showModal();
  input.select();
  await new Promise((closed) => (dialog.onclose = () => dialog.open || closed(null)));
  life.abort();
}
