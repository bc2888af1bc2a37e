// Requests to the daemon, with the token if it has asked for one.

const tokenKey = "ffdnd-token";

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

let token = storedToken();

export const hasToken = () => token !== "";

/** @param {string} text */
export function setToken(text) {
  token = text;
  try {
    localStorage.setItem(tokenKey, text);
  } catch {
    // A browser that stores nothing asks again on the next visit.
  }
}

/**
 * The token goes in the query, since a WebSocket can have no header.
 * @param {string} path
 */
export function urlOf(path) {
  const url = new URL(path, location.href);
  if (hasToken()) url.searchParams.set("token", token);
  return url;
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 */
export async function get(path, signal) {
  const response = await fetch(urlOf(path), { signal });
  if (!response.ok) throw new HttpError(response.status, await response.text());
  return response;
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
