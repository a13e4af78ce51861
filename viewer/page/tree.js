import { ignore } from "./api.js";
import { byId, chip, counted, fill, isStale, make, set, term, write } from "./dom.js";
import { List } from "./list.js";

const indent = 14;
const deepestIndent = 16; // beyond it, a row says how deep it is

/** @typedef {TreeRow & {parent: number, place: number, siblings: {count: number}, leaf: boolean}} Line */

/** The intention tree. */
export class Tree {
  /** @type {TreeRow[]} */ all = [];
  /** @type {Line[]} */ lines = [];
  /** @type {Set<number>} */ closed = new Set();

  /** @param {(row: TreeRow) => void} onPick */
  constructor(onPick) {
    const element = byId("tree");
    /** @param {number} offset @param {number} limit */
    const source = (offset, limit) => {
      offset = Math.min(offset, Math.max(0, this.lines.length - limit));
      return { total: this.lines.length, offset, rows: this.lines.slice(offset, offset + limit) };
    };
    /** @type {List<Line>} */
    this.list = new List(element, 28, source, (line, row) => this.draw(line, row), onPick);
    element.addEventListener("keydown", (event) => this.press(event));
    element.addEventListener("click", (event) => {
      const twist = /** @type {HTMLElement} */ (event.target).closest(".twist");
      if (twist) this.toggle(Number(twist.parentElement?.dataset.key));
    });
  }

  /** @param {State} state */
  show(state) {
    this.all = state.tree;
    const idle = state.shutdown ? "The agent has shut down." : "Nothing is intended.";
    this.list.element.dataset.empty = state.started ? idle : "The agent has yet to take its first decision.";
    write(byId("tree-count"), state.tree.filter((row) => row.depth === 0).length.toLocaleString("en"));
    return this.layOut();
  }

  /** The row to show when the user has picked none: the first action, or else the first leaf. */
  busiest() {
    return this.all.find((row) => row.kind === "do") ?? this.all.find((row, i) => !(this.all[i + 1]?.depth > row.depth));
  }

  layOut() {
    /** @type {{index: number, count: number}[]} */
    const above = [{ index: -1, count: 0 }];
    let hiddenBelow = Infinity;
    this.lines = [];
    this.all.forEach((row, i) => {
      if (row.depth > hiddenBelow) return;
      hiddenBelow = this.closed.has(row.key) ? row.depth : Infinity;
      const siblings = above[row.depth];
      above[row.depth + 1] = { index: this.lines.length, count: 0 };
      this.lines.push({ ...row, parent: siblings.index, place: ++siblings.count, siblings, leaf: !(this.all[i + 1]?.depth > row.depth) });
    });
    return this.list.refresh();
  }

  /** @param {number} key */
  toggle(key) {
    if (!this.closed.delete(key)) this.closed.add(key);
    this.layOut().catch(ignore);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { index } = this.list;
    const line = this.lines[index];
    if (!line || (event.key !== "ArrowLeft" && event.key !== "ArrowRight")) return;
    event.preventDefault();
    const inward = event.key === "ArrowRight";
    if (!line.leaf && this.closed.has(line.key) === inward) this.toggle(line.key);
    else if (inward ? !line.leaf : line.parent >= 0) this.list.goTo(inward ? index + 1 : line.parent).catch(ignore);
  }

  /** @param {HTMLElement} element @param {Line} line */
  draw(element, line) {
    set(element, {
      role: "treeitem", "aria-level": line.depth + 1, "aria-posinset": line.place, "aria-setsize": line.siblings.count,
      "aria-expanded": line.leaf ? null : !this.closed.has(line.key), "data-phase": line.phase,
    });
    if (!isStale(element, [line.kind, line.text, line.note, line.phase, line.reads, line.depth])) return;
    const guides = make("span", { class: "indent" });
    guides.style.width = `${Math.min(line.depth, deepestIndent) * indent}px`;
    fill(element, guides, make("span", { class: "twist" }),
      line.depth > deepestIndent && make("span", { class: "count" }, `↳${line.depth}`),
      ...heading(line), make("span", { class: "aside" }, line.note),
      line.reads > 0 && chip("reads end", counted(line.reads, "read")));
  }
}

/** @param {TreeRow} row */
export function heading(row) {
  return [make("span", { class: "keyword", "data-kind": row.kind }, row.kind), term(row.text), row.phase !== "running" && chip("phase", row.phase)];
}
