// The page's copy of the daemon's values. Controls watch it, and change the daemon through it.
// It holds only what the daemon has said, never what the page has asked for.

import { nodesOf } from "./tree.js";

/** @import { Link } from "./link.js" */
/** @import { Argument, Message } from "./osc.js" */
/** @import { QueryNode } from "./tree.js" */

/** @typedef {{refusal: string, answers: Argument[][]}} Outcome */
/** @typedef {Outcome & {address: string, finish: (outcome: Outcome) => void}} Command */

export class Mirror {
  #link;
  #complain;
  #changes = new EventTarget();
  /** @type {Map<string, Argument[]>} */
  #values = new Map();
  /** @type {Command[]} */
  #commands = [];

  /**
   * @param {Link} link
   * @param {(sentence: string) => void} complain
   */
  constructor(link, complain) {
    this.#link = link;
    this.#complain = complain;
  }

  /** @param {string} address */
  values(address) {
    return this.#values.get(address) ?? [];
  }

  /**
   * Calls `show` now, and whenever a value comes for the address, until the signal.
   * `ADDRESS?RANGE` stands for the choices that an address offers.
   * @param {string} address
   * @param {AbortSignal} signal
   * @param {(...values: Argument[]) => void} show
   */
  watch(address, signal, show) {
    const update = () => show(...this.values(address));
    this.#changes.addEventListener(address, update, { signal });
    update();
  }

  /**
   * The same for several addresses, each of one value.
   * @param {string[]} addresses
   * @param {AbortSignal} signal
   * @param {(...values: Argument[]) => void} show
   */
  watchAll(addresses, signal, show) {
    const update = () => show(...addresses.map((address) => this.values(address)[0]));
    for (const address of addresses) this.watch(address, signal, update);
  }

  /**
   * Ends with the daemon's refusal, or with "" once the value that it has now is here.
   * @param {string} address
   * @param {Argument[]} values
   */
  async change(address, ...values) {
    // The daemon tells everyone of a new value but its sender, who has to ask.
    const { refusal } = await this.#exchange(address, values, []);
    this.#changes.dispatchEvent(new Event(address));
    return refusal;
  }

  /**
   * The same for a control that leaves a refusal to the page's notice.
   * @param {string} address
   * @param {Argument[]} values
   */
  async set(address, ...values) {
    const refusal = await this.change(address, ...values);
    if (refusal) this.#complain(refusal);
  }

  /**
   * Whether the daemon has yet to answer something that was sent there.
   * @param {string} address
   */
  isAwaited(address) {
    return this.#commands.some((command) => command.address === address);
  }

  /**
   * Ends with the daemon's refusal, or with "" once it is done.
   * @param {string} address
   * @param {Argument[]} values
   */
  async command(address, ...values) {
    return (await this.#exchange(address, values)).refusal;
  }

  /**
   * For a question that has many answers.
   * @param {string} address
   */
  async answers(address) {
    const { refusal, answers } = await this.#exchange(address, []);
    if (refusal) this.#complain(refusal);
    return answers;
  }

  /**
   * The same for a question that no person asked. Ends with null if it fails.
   * @param {string} address
   */
  async answersIfAny(address) {
    const { refusal, answers } = await this.#exchange(address, []);
    return refusal ? null : answers;
  }

  /** @param {QueryNode} tree */
  takeTree(tree) {
    for (const node of nodesOf(tree)) {
      this.takeChoices(node);
      if (node.VALUE) this.#store(node.FULL_PATH, node.VALUE);
    }
  }

  /** @param {QueryNode} node */
  takeChoices(node) {
    this.#store(`${node.FULL_PATH}?RANGE`, node.RANGE?.[0]?.VALS ?? []);
  }

  /** @param {Message} message */
  takeMessage({ address, values }) {
    if (address === "/ping") {
      const command = this.#commands.shift();
      command?.finish(command);
    } else if (address === "/error") {
      const [refused, , sentence] = values.map(String);
      if (this.#commands[0]?.address === refused) this.#commands[0].refusal = sentence;
      else this.#complain(sentence);
    } else {
      if (this.#commands[0]?.address === address) this.#commands[0].answers.push(values);
      this.#store(address, values);
    }
  }

  abandonCommands() {
    for (const { finish } of this.#commands.splice(0)) {
      finish({ refusal: "The connection was lost", answers: [] });
    }
  }

  /**
   * OSC answers a success with silence, so a ping marks the end.
   * @param {string} address
   * @param {Argument[][]} messages The values of each.
   * @returns {Promise<Outcome>}
   */
  async #exchange(address, ...messages) {
    if (!messages.every((values) => this.#link.send({ address, values }))) {
      return { refusal: "There is no connection", answers: [] };
    }
    this.#link.send({ address: "/ping", values: [] });
    return new Promise((finish) =>
      this.#commands.push({ address, refusal: "", answers: [], finish }),
    );
  }

  /**
   * @param {string} address
   * @param {Argument[]} values
   */
  #store(address, values) {
    this.#values.set(address, values);
    this.#changes.dispatchEvent(new Event(address));
  }
}

/**
 * What every part of one reverb's panel is built with. The signal ends the panel's life.
 * @typedef {{mirror: Mirror, signal: AbortSignal}} Context
 */
