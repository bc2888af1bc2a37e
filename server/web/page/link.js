// Keeps a WebSocket to the daemon open, and notices when it has gone quiet.

import { get, HttpError, keepToken, pause, tryNextToken, urlOf } from "./http.js";
import { decode, encode } from "./osc.js";

/** @import { Message } from "./osc.js" */
/** @import { QueryNode } from "./tree.js" */

/**
 * @typedef {object} Listener
 * @property {(tree: QueryNode) => void} opened
 * @property {(message: Message) => void} heard
 * @property {(node: QueryNode) => void} nodeChanged
 * @property {(why: string) => void} lost
 * @property {() => Promise<void>} needsToken
 */

const retryMilliseconds = 1000;
/** The meters come ten times a second, so this much silence is a dead network. */
const patienceMilliseconds = 5000;
/** After this much, it may be. */
const doubtMilliseconds = 300;

/**
 * @param {string} path
 * @returns {Promise<QueryNode>}
 */
const fetchNode = async (path) =>
  (await get(path, AbortSignal.timeout(patienceMilliseconds))).json();

export class Link {
  /** @type {WebSocket | null} */
  #socket = null;
  #lastHeard = 0;
  /** @type {Message[]} */
  #held = [];

  /**
   * Returns false if there is no connection. A socket delivers what it has been given whenever the
   * network returns, even after it is closed, so it is given nothing while the daemon is silent.
   * @param {Message} message
   */
  send(message) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return false;
    this.#held.push(message);
    if (performance.now() - this.#lastHeard < doubtMilliseconds) this.#release();
    return true;
  }

  #release() {
    for (const message of this.#held.splice(0)) this.#socket?.send(encode(message));
  }

  /** @param {Listener} listener */
  async run(listener) {
    for (;;) {
      try {
        const tree = await fetchNode("/");
        keepToken();
        const why = await this.#converse(tree, listener);
        if (why === null) continue;
        listener.lost(why);
      } catch (error) {
        if (error instanceof HttpError && error.status === 401) {
          if (!tryNextToken()) await listener.needsToken();
          continue;
        }
        listener.lost(error instanceof HttpError ? error.message : "");
      }
      await pause(retryMilliseconds);
    }
  }

  /**
   * Ends with the reason if the daemon gave one, or with null if the reverbs have changed.
   * @param {QueryNode} tree
   * @param {Listener} listener
   * @returns {Promise<string | null>}
   */
  #converse(tree, listener) {
    const socket = new WebSocket(urlOf("/").href.replace(/^http/, "ws"));
    socket.binaryType = "arraybuffer";
    this.#socket = socket;
    return new Promise((resolve) => {
      let timer = setTimeout(end, patienceMilliseconds, "");

      /** @param {string | null} why */
      function end(why) {
        clearTimeout(timer);
        socket.onopen = socket.onmessage = socket.onclose = null;
        socket.close();
        resolve(why);
      }

      /** @param {Message} message */
      function hear(message) {
        const [address, , sentence] = message.values;
        if (message.address === "/error" && address === "/subscribe") end(String(sentence));
        else listener.heard(message);
      }

      /** @param {{COMMAND: string, DATA: string}} command */
      function obey({ COMMAND, DATA }) {
        if (COMMAND !== "PATH_CHANGED") return;
        if (DATA === "/") end(null);
        else fetchNode(DATA).then(listener.nodeChanged, () => end(""));
      }

      socket.onopen = () => {
        this.#held = [];
        // The page sends only what a person did, so the daemon need take none of it for an echo.
        socket.send(encode({ address: "/subscribe", values: ["no_echo"] }));
        listener.opened(tree);
      };
      socket.onclose = () => end("");
      socket.onmessage = ({ data }) => {
        clearTimeout(timer);
        timer = setTimeout(end, patienceMilliseconds, "");
        this.#lastHeard = performance.now();
        this.#release();
        if (typeof data === "string") obey(JSON.parse(data));
        else hear(decode(data));
      };
    });
  }
}
