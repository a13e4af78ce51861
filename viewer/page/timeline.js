import { get } from "./api.js";
import { byId, counted, fill, make, reconcile, seconds, set, toneOf, write } from "./dom.js";
import { Rows } from "./list.js";

const shortestFit = 5;
const longestLiveFit = 60;

/** Actions by resource, with the drops over them. */
export class Timeline {
  from = 0;
  to = 1;
  now = 0;
  fit = shortestFit;
  span = /** @type {HTMLSelectElement} */ (byId("span"));

  /**
   * @param {() => Params} position
   * @param {(topic: Topic) => void} onPick
   * @param {(at: number) => void} onSeek
   */
  constructor(position, onPick, onSeek) {
    this.onPick = onPick;
    /** @type {Rows<Lane>} */
    this.lanes = new Rows(byId("lanes"), 40, async (offset, limit) => {
      const page = await get("api/timeline", { ...position(), from: this.from, to: this.to, offset, limit });
      this.drawMarks(page.marks);
      return page;
    }, (element, lane) => this.drawLane(element, lane));

    const element = byId("timeline");
    /** @param {PointerEvent} event */
    const seek = (event) => {
      const { left, width } = byId("axis").getBoundingClientRect();
      onSeek(this.from + Math.max(0, Math.min(1, (event.clientX - left) / width)) * (this.to - this.from));
    };
    element.addEventListener("pointerdown", (event) => {
      if (!(/** @type {HTMLElement} */ (event.target).matches(".track, .tick"))) return;
      element.setPointerCapture(event.pointerId);
      seek(event);
    });
    element.addEventListener("pointermove", (event) => element.hasPointerCapture(event.pointerId) && seek(event));
    element.addEventListener("keydown", (event) => {
      if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
      event.preventDefault();
      const buttons = [...element.querySelectorAll("button")];
      const index = buttons.findIndex((button) => button === document.activeElement);
      buttons.at((event.key === "ArrowRight" ? index + 1 : Math.max(index, 0) - 1) % buttons.length)?.focus();
    });
  }

  /** @param {State} state @param {number} cursor @param {boolean} paused */
  show(state, cursor, paused) {
    this.now = state.now;
    this.frame(state, cursor, paused);
    this.drawAxis();
    byId("cursor").style.left = this.percent(cursor);
    const gaps = state.gaps.filter((gap) => gap.to >= this.from && gap.from <= this.to);
    reconcile(byId("gaps"), gaps, (gap) => gap.from, () => make("div", { class: "gap" }), (element, gap) => {
      this.stretch(element, gap.from, gap.to);
      write(element, `not recorded: ${gap.cause}`);
    });
    return this.lanes.refresh();
  }

  /** Moves the window only when the cursor leaves it, so that what was clicked stays under the pointer.
   * @param {State} state @param {number} cursor @param {boolean} paused */
  frame(state, cursor, paused) {
    const whole = Math.max(state.now - state.first, state.going ? shortestFit : 0.001);
    if (!state.going) this.fit = whole;
    else if (!paused) this.fit = Math.min(whole, longestLiveFit);
    const length = Number(this.span.value) || this.fit;
    const stays = this.from <= cursor && cursor <= this.from + length;
    this.from = Math.max(state.first, Math.min(stays ? this.from : cursor - length / 2, state.now - length));
    this.to = this.from + length;
  }

  /** @param {number} at */
  fraction(at) {
    return Math.max(0, Math.min(1, (at - this.from) / (this.to - this.from)));
  }

  /** @param {number} at */
  percent(at) {
    return `${this.fraction(at) * 100}%`;
  }

  /** @param {HTMLElement} element @param {number} from @param {number} to */
  stretch(element, from, to) {
    element.style.left = this.percent(from);
    element.style.width = `${(this.fraction(to) - this.fraction(from)) * 100}%`;
  }

  drawAxis() {
    const least = (this.to - this.from) / Math.max(2, byId("axis").clientWidth / 70);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
    const ticks = [];
    for (let n = Math.ceil(this.from / step); n * step <= this.to; n++) ticks.push(n * step);
    reconcile(byId("axis"), ticks, (at) => at, () => make("span", { class: "tick" }), (element, at) => {
      element.style.left = this.percent(at);
      write(element, `${Number(at.toFixed(6))}s`);
    });
  }

  /** @param {Mark[]} marks */
  drawMarks(marks) {
    reconcile(byId("marks"), marks, (mark) => mark.key, () => button("mark"), (element, mark) => {
      const label = `${seconds(mark.at)} ${mark.message}${mark.count > 1 ? `, and ${mark.count - 1} more` : ""}`;
      set(element, { "data-tone": toneOf(mark.kind), title: label, "aria-label": label });
      element.style.left = this.percent(mark.at);
      element.onclick = () => this.onPick(topicOf(mark));
    });
  }

  /** @param {HTMLElement} element @param {Lane} lane */
  drawLane(element, lane) {
    if (!element.firstChild) fill(element, make("span", { class: "name" }), make("div", { class: "track" }));
    const [name, track] = element.children;
    set(element, { class: "lane", role: "listitem" });
    set(name, { title: lane.name });
    write(name, lane.name);
    reconcile(track, lane.bars, (bar) => bar.call, () => button("bar"), (element, bar) => {
      const text = bar.count > 1 ? counted(bar.count, "call") : bar.action;
      const note = describe(bar);
      set(element, { "data-status": bar.status, title: `${text}: ${note}`, "aria-label": `${text}: ${note}` });
      write(element.children[0], text);
      this.stretch(element, bar.start, bar.end ?? this.now);
      element.onclick = () => this.onPick({ kind: "started", title: bar.action, note, source: bar.source, term: `start ${bar.action}`, cycle: bar.cycle });
    });
  }
}

/** @param {string} kind */
const button = (kind) => make("button", { class: kind, type: "button", tabindex: "-1" }, kind === "bar" && make("span"));

/** @param {Bar} bar */
function describe(bar) {
  const start = `Started at ${seconds(bar.start)} for ${bar.goal}`;
  if (bar.count > 1) return `${start}, as the first of ${bar.count} calls. Shorten the timeline to tell them apart.`;
  const cancel = bar.stop === null ? "" : `, cancelled at ${seconds(bar.stop)}`;
  if (bar.end === null) return `${start}${cancel}.`;
  return `${start}${cancel}, ${bar.status === "unknown" ? "last seen" : bar.status} at ${seconds(bar.end)}.`;
}

/** @param {EventRow} event @returns {Topic} */
export function topicOf({ kind, at, message, source, term, cycle, title }) {
  return { kind, title, note: `${seconds(at)} ${message}`, source, term, cycle };
}
