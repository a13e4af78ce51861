import { get } from "./api.js";
import { byId, fill, isStale, make, write } from "./dom.js";

let turn = 0; // so that a late answer does not replace a newer one

/**
 * Shows the lines around a place in the agent's files.
 * @param {Place | null} place
 * @param {Params} position
 */
export async function showSource(place, position) {
  const name = place?.line ? `${place.file}:${place.line}` : "";
  const mine = ++turn;
  /** @type {Excerpt} */
  const excerpt = place && name ? await get("api/source", { ...position, ...place }) : { first: 0, lines: [] };
  const pane = byId("source");
  // After a reload the same place may have other text, so only the text can tell what is new.
  if (mine !== turn || !isStale(pane, [name, excerpt])) return;
  write(byId("source-name"), name);
  fill(pane, ...excerpt.lines.map((text, i) => {
    const number = excerpt.first + i;
    return make("div", { class: "line", "data-number": String(number), ...(number === place?.line && { "aria-current": "true" }) }, ...coloured(text));
  }));
  const current = pane.querySelector("[aria-current]");
  if (current instanceof HTMLElement) pane.scrollTop = current.offsetTop - (pane.clientHeight - current.offsetHeight) / 2;
}

/** @param {string} text a line of YAML */
function coloured(text) {
  const start = text.search(/(^|\s)#/);
  const [code, comment] = start < 0 ? [text, ""] : [text.slice(0, start), text.slice(start)];
  const [head = "", lead = "", key = ""] = code.match(/^([\s-]*)(\w+(?:\([^)]*\))?:)/) ?? [];
  return [lead, make("span", { class: "key" }, key), code.slice(head.length), make("span", { class: "comment" }, comment)];
}
