// Builds elements. A string always becomes a text node, never markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} Made
 * @param {Made} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @param {Attributes} attributes
 * @param {() => void} press
 * @param {(Node | string)[]} children
 */
export function button(attributes, press, ...children) {
  const element = html("button", { type: "button", class: "key", ...attributes }, ...children);
  element.addEventListener("click", press);
  return element;
}

/**
 * A drawing of one stroke.
 * @param {string} path
 * @param {string} box
 */
export const icon = (path, box = "0 0 16 16") =>
  svg("svg", { class: "icon", viewBox: box, "aria-hidden": "true" }, svg("path", { d: path }));

/**
 * An element of index.html.
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new TypeError(`the page has no ${id}`);
  return element;
}

/** @param {string} words */
export const capitalised = (words) => words.charAt(0).toUpperCase() + words.slice(1);

/**
 * For comparing names as the daemon does.
 * @param {string} name
 */
export const folded = (name) => name.trim().normalize().toLowerCase();

/**
 * Print on the panel. Screen readers skip it, as the control beside it has the same name.
 * @param {string} text
 */
export const legend = (text) => html("span", { class: "legend", "aria-hidden": "true" }, text);
