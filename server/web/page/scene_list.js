// The list of scenes. A touch on a row only selects it, and a row's grip drags it to another place.

import { html } from "./dom.js";
import { timeText } from "./units.js";

/** @import { Scene, SceneOrder } from "./scene_order.js" */

/** A dragged row that comes this near to the list's edge scrolls it. */
const edgePixels = 32;

/** @param {number} seconds */
export const fadeText = (seconds) => (seconds > 0 ? timeText(seconds) : "");

/** @param {Scene} scene */
const rowOf = ({ name, seconds, place }) =>
  html(
    "li",
    { role: "option", id: `scene-${place}`, "aria-selected": "false" },
    html("span", { class: "place" }, String(place)),
    " ",
    html("bdi", {}, name),
    " ",
    html("span", { class: "time" }, fadeText(seconds)),
    html("span", { class: "grip" }),
  );

/**
 * A line shows where the row would land. Letting go beside the list moves nothing.
 * @param {HTMLElement} list
 * @param {PointerEvent} down
 * @param {number} from
 * @param {(place: number) => void} drop
 */
function dragRow(list, down, from, drop) {
  const drag = new AbortController();
  const rows = [...list.children];
  let { x, y } = down;
  let place = from;
  let hasMoved = false;

  function follow() {
    if (drag.signal.aborted) return;
    const { top, bottom, left, right } = list.getBoundingClientRect();
    const beyond = Math.max(0, y - bottom + edgePixels) - Math.max(0, top + edgePixels - y);
    if (hasMoved) list.scrollTop += beyond / 3;
    const rowsAbove = ((y - top + list.scrollTop) / rows[0].getBoundingClientRect().height) | 0;
    rows[place - 1].removeAttribute("data-drop");
    place = x < left || x > right ? from : Math.min(rows.length, Math.max(1, rowsAbove + 1));
    if (place !== from) rows[place - 1].setAttribute("data-drop", place < from ? "above" : "below");
    if (rows[0].isConnected) requestAnimationFrame(follow);
  }

  /** @param {PointerEvent} event */
  function track(event) {
    if (event.pointerId !== down.pointerId) return;
    ({ x, y } = event);
    hasMoved ||= Math.abs(y - down.y) > edgePixels / 2;
    if (event.type === "pointermove") return;
    follow();
    drag.abort();
    rows[place - 1].removeAttribute("data-drop");
    // If another client has changed the list, these rows are gone.
    if (event.type === "pointerup" && hasMoved && place !== from && rows[0].isConnected)
      drop(place);
  }

  for (const type of /** @type {const} */ (["pointermove", "pointerup", "pointercancel"])) {
    addEventListener(type, track, { signal: drag.signal });
  }
  follow();
}

/**
 * @param {SceneOrder} order
 * @param {() => void} selectionChanged
 * @param {(name: string, place: number) => void} move
 */
export function sceneList(order, selectionChanged, move) {
  const list = html("ul", { role: "listbox", tabindex: 0, "aria-label": "Scenes" });
  /** @type {Scene[]} */
  let shown = [];
  /** A name, so that it stays on its scene when the rows move. */
  let selectedName = "";
  /** @type {Scene | undefined} */
  let followed;

  const selected = () => shown.find(({ name }) => name === selectedName);
  /** @param {Scene | undefined} scene */
  const rowFor = (scene) => scene && list.children[scene.place - 1];

  /**
   * @param {string} attribute
   * @param {Scene | undefined} scene
   */
  function mark(attribute, scene) {
    list.querySelector(`[${attribute}=true]`)?.setAttribute(attribute, "false");
    rowFor(scene)?.setAttribute(attribute, "true");
  }

  function markSelected() {
    mark("aria-selected", selected());
    const row = rowFor(selected());
    if (row) list.setAttribute("aria-activedescendant", row.id);
    else list.removeAttribute("aria-activedescendant");
    selectionChanged();
  }

  /**
   * @param {Scene | undefined} scene
   * @param {number} share How much of the list's spare height is to be above its row.
   */
  function scrollTo(scene, share) {
    const height = list.firstElementChild?.getBoundingClientRect().height ?? 0;
    const rowsAbove = Math.floor(share * (list.clientHeight / height - 1));
    if (scene) list.scrollTop = (scene.place - 1 - Math.max(0, rowsAbove)) * height;
  }

  /** @param {string} name Empty for none. */
  function select(name) {
    selectedName = name;
    markSelected();
    const row = rowFor(selected())?.getBoundingClientRect();
    if (!row) return;
    const { top, bottom } = list.getBoundingClientRect();
    list.scrollTop += Math.min(0, row.top - top) + Math.max(0, row.bottom - bottom);
  }

  /** @param {Event} event */
  const sceneAt = ({ target }) =>
    shown[[...list.children].findIndex((row) => target instanceof Node && row.contains(target))];

  order.watch(() => {
    if (shown !== order.scenes) {
      shown = order.scenes;
      list.replaceChildren(...shown.map(rowOf));
    }
    mark("aria-current", order.current);
    mark("data-next", order.next);
    const [before, now] = [followed, order.current ?? order.next ?? order.previous];
    followed = now;
    // A selection that outlived a cue would leave Jump armed, and out of sight.
    if (now?.name !== before?.name && now?.place !== before?.place) selectedName = "";
    if (!selected() && now?.place !== before?.place) scrollTo(now, 0.35);
    markSelected();
  });
  new ResizeObserver(() => (selected() ? select(selectedName) : scrollTo(followed, 0.35))).observe(
    list,
  );

  list.addEventListener("click", (click) => {
    const scene = sceneAt(click);
    if (scene) select(scene.name);
  });
  list.addEventListener("pointerdown", (down) => {
    const isGrip = down.target instanceof Element && down.target.matches(".grip");
    if (!isGrip || down.button !== 0 || !down.isPrimary) return;
    const { name, place } = sceneAt(down);
    selectedName = name;
    markSelected();
    dragRow(list, down, place, (wanted) => move(name, wanted));
  });
  list.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return select("");
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -1e9, End: 1e9 };
    const step = Object(steps)[event.key];
    if (!step || shown.length === 0) return;
    event.preventDefault();
    const from = (selected() ?? order.current)?.place ?? 0;
    select(shown[Math.min(shown.length, Math.max(1, from + step)) - 1].name);
  });

  return { element: list, selected, select };
}
