// Text reaches the page only as text nodes and attributes, never as markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string | false)[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  set(element, attributes);
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {(Node | string | false)[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== false));
}

/** @param {Element} element @param {Record<string, string | number | boolean | null>} attributes */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

/** Leaves the same text alone, so that a screen reader does not say it again.
 * @param {Element} element @param {string} text */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();

/** Reports whether an element has yet to show this data.
 * @param {Element} element @param {unknown} data */
export function isStale(element, data) {
  const text = JSON.stringify(data);
  return drawn.get(element) !== text && Boolean(drawn.set(element, text));
}

/**
 * Gives each item a child. One that stays keeps its element, and with it the focus and a click that is under way.
 * @template T
 * @template {HTMLElement | SVGElement} E
 * @param {Element} parent
 * @param {T[]} items
 * @param {(item: T) => string | number} keyOf
 * @param {() => E} create
 * @param {(element: E, item: T, index: number) => void} update
 */
export function reconcile(parent, items, keyOf, create, update) {
  const keys = items.map((item) => String(keyOf(item)));
  const wanted = new Set(keys);
  /** @type {Map<string, E>} */
  const kept = new Map();
  for (const child of /** @type {E[]} */ ([...parent.children])) {
    const key = child.dataset.key ?? "";
    if (wanted.delete(key)) kept.set(key, child);
    else child.remove();
  }
  items.forEach((item, i) => {
    const element = kept.get(keys[i]) ?? create();
    kept.delete(keys[i]);
    element.dataset.key = keys[i];
    update(element, item, i);
    if (parent.children[i] !== element) parent.insertBefore(element, parent.children[i] ?? null);
  });
}

const longestText = 2000;
const token = /("(?:[^"\\]|\\.)*"|\d{4}-\d\d-\d\d \d\d:\d\d:\d\d|(?<![\p{L}\d_])-?\d+(?:\.\d+)?|[\p{L}_][\p{L}\d_]*(?=\())/u;

/** A term or a condition, with its names and values told apart.
 * @param {string} text */
export function term(text) {
  const shown = text.length > longestText ? `${text.slice(0, longestText)}…` : text;
  const pieces = shown.split(token).map((piece, i) =>
    i % 2 === 0 ? piece : make("span", { class: /^["\d-]/.test(piece) ? "value" : "name-of" }, piece));
  return make("code", /^[\p{L}_][\p{L}\d_]*$/u.test(text) ? { class: "name-of" } : {}, ...pieces);
}

/** @param {string} kind @param {string} text */
export const chip = (kind, text) => make("span", { class: `chip ${kind}`, "data-is": text }, text);

/** @param {number} at */
export const seconds = (at) => `${at.toFixed(2)}s`;

/** @param {number} n @param {string} noun */
export const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

/** @type {Record<string, string[]>} */
const tones = {
  good: ["started", "achieved"],
  accent: ["adopted", "selected"],
  warn: ["cancelled", "held", "preempted", "withdrawn", "warning", "thrashing"],
  bad: ["dropped", "retracted", "gave_up", "failed", "plan_failed", "finished", "error"],
};

/** @param {string} kind of event */
export const toneOf = (kind) => Object.keys(tones).find((tone) => tones[tone].includes(kind)) ?? "none";
