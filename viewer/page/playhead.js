import { byId, fill, isStale, make, seconds, set, write } from "./dom.js";

/** Which moment of which run the page shows, and the controls that move it. */
export class Playhead {
  /** @type {Params} */ run = {};
  /** @type {{at: number} | {cycle: number} | null} */ place = null; // null follows the latest
  /** @type {{at: number, since: number} | null} */ playing = null;
  /** @type {State | null} */ state = null;
  cursor = 0;
  scrubber = /** @type {HTMLInputElement} */ (byId("scrubber"));

  /** @param {() => void} onMove */
  constructor(onMove) {
    this.onMove = onMove;
    const runs = /** @type {HTMLSelectElement} */ (byId("runs"));
    runs.addEventListener("change", () => {
      this.run = { run: runs.value };
      this.go(null);
    });
    this.scrubber.addEventListener("input", () => this.go({ at: this.scrubber.valueAsNumber }));
    byId("previous").addEventListener("click", () => this.step("previous"));
    byId("next").addEventListener("click", () => this.step("next"));
    byId("play").addEventListener("click", () => this.toggle());
    byId("latest").addEventListener("click", () => this.go(null));
  }

  /** @param {{at: number} | {cycle: number} | null} place */
  go(place) {
    this.place = place;
    this.playing = null;
    this.onMove();
  }

  /** @param {"previous" | "next"} way */
  step(way) {
    if (this.state) this.go({ cycle: this.state[way] });
  }

  moving() {
    return this.playing !== null || (this.place === null && this.state?.going === true);
  }

  toggle() {
    if (!this.state) return;
    if (this.moving()) return this.go({ at: this.cursor });
    this.playing = { at: this.cursor < this.state.now ? this.cursor : this.state.first, since: performance.now() };
    this.onMove();
  }

  /** The moment to ask the server for. @returns {Params} */
  wanted() {
    if (this.playing && this.state) {
      const at = this.playing.at + (performance.now() - this.playing.since) / 1000;
      this.place = at < this.state.now ? { at } : null;
      if (!this.place) this.playing = null;
    }
    return { ...this.run, ...this.place };
  }

  /** The moment that is shown. @returns {Params} */
  shown() {
    return this.place && this.state ? { run: this.state.run, cycle: this.state.cycle } : { run: this.state?.run ?? 1 };
  }

  /** @param {State} state @param {Params} asked */
  show(state, asked) {
    this.state = state;
    this.cursor = "cycle" in asked ? state.at : Math.max(state.first, Math.min(Number(asked.at ?? Infinity), state.now));
    set(this.scrubber, { min: state.first, max: state.now, "aria-valuetext": seconds(this.cursor) });
    if (!this.scrubber.matches(":active")) this.scrubber.valueAsNumber = this.cursor;
    set(byId("play"), { "aria-label": this.moving() ? "Pause" : "Play" });
    write(byId("clock"), seconds(this.cursor));
    const wall = new Date(state.wall + (this.cursor - state.at) * 1000);
    write(byId("wall"), wall.toLocaleTimeString());
    set(byId("wall"), { title: wall.toLocaleString() });

    const runs = /** @type {HTMLSelectElement} */ (byId("runs"));
    if (isStale(runs, state.runs)) {
      fill(runs, ...state.runs.map((began, i) => make("option", { value: String(i + 1) }, `Run ${i + 1}, ${new Date(began).toLocaleString()}`)));
      runs.value = String(state.run);
      runs.hidden = state.runs.length < 2;
    }
  }

  status() {
    if (!this.state?.live) return "Journal";
    if (this.place) return "Looking back";
    return this.state.going ? "Live" : "Stopped";
  }
}
