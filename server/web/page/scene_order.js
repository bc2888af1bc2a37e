// The page's copy of the daemon's scenes, in their order, and the place among them.

import { folded } from "./dom.js";

/** @import { Context } from "./mirror.js" */
/** @import { SceneAddresses } from "./tree.js" */

/** @typedef {{name: string, seconds: number, place: number}} Scene Places count from 1. */

export const nextAddress = "/status/scene_next";

export class SceneOrder {
  /** @type {Scene[]} */
  scenes = [];
  isKnown = false;
  addresses;
  #context;
  #changes = new EventTarget();
  #reading = Promise.resolve();
  #isReadDue = false;

  /**
   * @param {SceneAddresses} addresses
   * @param {Context} context
   */
  constructor(addresses, context) {
    this.addresses = addresses;
    this.#context = context;
    const { mirror, signal } = context;
    mirror.watch(`${addresses.scene}?RANGE`, signal, () => this.read());
    mirror.watchAll([addresses.scene, nextAddress], signal, () => this.#announce());
  }

  get current() {
    return this.#scene(this.addresses.scene);
  }

  get next() {
    return this.#scene(nextAddress);
  }

  /** With no current scene, as after its deletion, it is the one before the gap. */
  get previous() {
    const after = this.current ?? this.next;
    return after ? this.scenes[after.place - 2] : this.scenes.at(-1);
  }

  /** @param {string} address */
  #scene(address) {
    const [wanted] = this.#context.mirror.values(address);
    return this.scenes.find(({ name }) => name === wanted);
  }

  /** @param {string} wanted In any letter case. */
  named(wanted) {
    return this.scenes.find(({ name }) => folded(name) === folded(wanted));
  }

  /**
   * Calls `show` whenever the scenes or the place may have changed.
   * @param {() => void} show
   */
  watch(show) {
    this.#changes.addEventListener("change", show, { signal: this.#context.signal });
  }

  #announce() {
    if (this.isKnown) this.#changes.dispatchEvent(new Event("change"));
  }

  /** However many changes come while one reading is under way, one more serves them all. */
  read() {
    if (this.#isReadDue) return this.#reading;
    this.#isReadDue = true;
    return (this.#reading = this.#reading.then(async () => {
      this.#isReadDue = false;
      const answers = await this.#context.mirror.answersIfAny(this.addresses.scenes);
      if (!answers) return;
      const scenes = answers.map(([name, seconds], index) => ({
        name: String(name),
        seconds: Number(seconds),
        place: index + 1,
      }));
      if (JSON.stringify(scenes) !== JSON.stringify(this.scenes)) this.scenes = scenes;
      this.isKnown = true;
      this.#announce();
    }));
  }

  /**
   * Ends with the daemon's refusal, or with "" once the changed list is here.
   * @param {"save" | "rename" | "time" | "move" | "delete"} command
   * @param {(string | number)[]} values
   */
  async edit(command, ...values) {
    const address = `${this.addresses.scenes}/${command}`;
    const refusal = await this.#context.mirror.command(address, ...values);
    await this.read();
    return refusal;
  }
}
