import { get, ignore, oneAtATime } from "./api.js";
import { make, reconcile, set } from "./dom.js";

const spare = 12;

/**
 * A list of any length, of which only the rows in sight exist.
 * @template {{key: string | number}} T
 */
export class Rows {
  /** @type {Page<T>} */
  page = { total: 0, offset: 0, rows: [] };

  /**
   * @param {HTMLElement} element
   * @param {number} height of a row
   * @param {(offset: number, limit: number) => Promise<Page<T>> | Page<T>} source
   * @param {(element: HTMLElement, row: T, index: number) => void} draw
   */
  constructor(element, height, source, draw) {
    this.element = element;
    this.height = height;
    this.draw = draw;
    this.body = element.appendChild(make("div", { class: "rows", role: "presentation" }));
    this.refresh = oneAtATime(async () => {
      const offset = Math.max(0, Math.floor(element.scrollTop / height) - spare);
      this.page = await source(offset, Math.ceil(element.clientHeight / height) + 2 * spare);
      this.render();
    });
    element.addEventListener("scroll", () => this.refresh().catch(ignore));
    new ResizeObserver(() => this.refresh().catch(ignore)).observe(element);
  }

  render() {
    const { total, offset, rows } = this.page;
    this.element.classList.toggle("empty", total === 0);
    this.body.style.height = `${total * this.height}px`;
    reconcile(this.body, rows, (row) => row.key, () => make("div"), (element, row, i) => {
      element.style.top = `${(offset + i) * this.height}px`;
      element.style.height = `${this.height}px`;
      this.draw(element, row, offset + i);
    });
  }
}

/**
 * Rows of which one can be picked, with the mouse or the keyboard.
 * @template {{key: string | number}} T
 * @extends {Rows<T>}
 */
export class List extends Rows {
  /** @type {string | number | null} */
  picked = null;
  index = -1; // of the row that the keys move from

  /**
   * @param {HTMLElement} element
   * @param {number} height
   * @param {(offset: number, limit: number) => Promise<Page<T>> | Page<T>} source
   * @param {(element: HTMLElement, row: T) => void} draw
   * @param {(row: T) => void} onPick
   */
  constructor(element, height, source, draw, onPick) {
    super(element, height, source, (line, row, index) => {
      const picked = row.key === this.picked;
      if (picked) this.index = index;
      line.classList.add("row");
      line.classList.toggle("active", picked);
      set(line, { id: `${element.id}-${index}`, "data-index": index, "aria-selected": picked });
      set(line, { role: "option", "aria-posinset": index + 1, "aria-setsize": this.page.total });
      draw(line, row);
    });
    this.onPick = onPick;
    element.tabIndex = 0;
    element.addEventListener("click", (event) => {
      const line = /** @type {HTMLElement} */ (event.target).closest("[data-index]");
      if (line instanceof HTMLElement) this.pick(Number(line.dataset.index));
    });
    element.addEventListener("keydown", (event) => this.press(event));
  }

  /** @override */
  render() {
    super.render();
    set(this.element, { "aria-activedescendant": this.body.querySelector(".active")?.id ?? null });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const screen = Math.floor(this.element.clientHeight / this.height);
    /** @type {Record<string, number>} */
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: screen, PageUp: -screen, Home: -Infinity, End: Infinity, Enter: 0, " ": 0 };
    if (event.key in moves && this.page.total > 0) {
      event.preventDefault();
      this.goTo(Math.max(0, Math.min(this.index + moves[event.key], this.page.total - 1))).catch(ignore);
    }
  }

  /** @param {number} index */
  async goTo(index) {
    this.picked = null;
    this.index = index;
    this.reveal(index);
    if (!this.page.rows[index - this.page.offset]) await this.refresh();
    if (this.index === index) this.pick(index);
  }

  /** @param {number} index */
  reveal(index) {
    const { element, height } = this;
    element.scrollTop = Math.max(Math.min(element.scrollTop, index * height), (index + 1) * height - element.clientHeight);
  }

  /** @param {number} index */
  centre(index) {
    this.element.scrollTop = (index - Math.floor(this.element.clientHeight / this.height / 2) + 1) * this.height;
  }

  /** @param {number} index */
  pick(index) {
    const row = this.page.rows[index - this.page.offset];
    if (!row) return;
    this.onPick(row);
    this.mark(row.key);
  }

  /** @param {string | number | null} key */
  mark(key) {
    this.picked = key;
    this.render();
  }
}

/**
 * A list that the server pages, with its length beside its title.
 * @template {{key: string | number}} T
 * @param {HTMLElement} element
 * @param {number} height
 * @param {() => Params} params
 * @param {(element: HTMLElement, row: T) => void} draw
 * @param {(row: T) => void} onPick
 * @returns {List<T>}
 */
export function servedList(element, height, params, draw, onPick) {
  const count = /** @type {HTMLElement} */ (document.getElementById(`${element.id}-count`));
  /** @param {number} offset @param {number} limit */
  const source = async (offset, limit) => {
    const page = await get(`api/${element.id}`, { ...params(), offset, limit });
    count.textContent = page.total.toLocaleString("en");
    return page;
  };
  return new List(element, height, source, draw, onPick);
}
