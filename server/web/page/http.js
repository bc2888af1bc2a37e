// Requests to the daemon, with the token if it has asked for one.

/** Where the daemon's `/` is. A proxy may put it under a path, and beside other daemons. */
const root = new URL("../..", import.meta.url);
const tokenKey = `ffdnd-token${root.pathname.slice(0, -1)}`;

/** The daemon's refusal of a request. */
export class HttpError extends Error {
  /**
   * @param {number} status
   * @param {string} sentence
   */
  constructor(status, sentence) {
    super(sentence.trim());
    this.status = status;
  }
}

function storedToken() {
  try {
    return localStorage.getItem(tokenKey) ?? "";
  } catch {
    return "";
  }
}

/** A link may carry the token. It doesn't stay in the address bar. */
function takeLinkedToken() {
  const linked = new URLSearchParams(location.search).get("token");
  if (linked) history.replaceState(null, "", location.pathname + location.hash);
  return linked ?? "";
}

/** The first is in use. A link may be an old bookmark, so the stored token goes before its own. */
let tokens = [...new Set([storedToken(), takeLinkedToken()])].filter(Boolean);

export const hasToken = () => tokens.length > 0;

/** @param {string} text */
export function setToken(text) {
  tokens = text ? [text] : [];
}

/** After a refusal. Returns false if there is no other token to try. */
export function tryNextToken() {
  if (tokens.length < 2) return false;
  tokens.shift();
  return true;
}

/** Stores the token in use. Only one that the daemon has taken may replace the stored one. */
export function keepToken() {
  try {
    if (hasToken()) localStorage.setItem(tokenKey, tokens[0]);
  } catch {
    // A browser that stores nothing asks again on the next visit.
  }
}

/**
 * The token goes in the query, since a WebSocket can have no header.
 * @param {string} path
 */
export function urlOf(path) {
  const url = new URL(`.${path}`, root);
  if (hasToken()) url.searchParams.set("token", tokens[0]);
  return url;
}

/**
 * Throws an HttpError if the response is a refusal.
 * @param {Response} response
 */
export async function accepted(response) {
  if (response.ok) return response;
  // A proxy gives its own refusals, as when the daemon is away, as a whole page of markup.
  const isSentence = response.headers.get("Content-Type")?.startsWith("text/plain");
  const sentence = isSentence ? await response.text() : `the proxy answers ${response.status}`;
  throw new HttpError(response.status, sentence);
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 */
export const get = async (path, signal) => accepted(await fetch(urlOf(path), { signal }));

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
