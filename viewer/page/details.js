import { Refusal, get, ignore } from "./api.js";
import { byId, counted, fill, isStale, make, term, toneOf, write } from "./dom.js";
import { showSource } from "./source.js";
import { heading } from "./tree.js";

const firstReads = 200;

/** The middle panel: a subtask's support set, or why something is so, over its source. */
export class Details {
  element = byId("details");
  /** @type {Params} */ position = {};
  readLimit = firstReads;
  turn = 0; // so that a late answer does not replace a newer one

  /** @param {() => void} refresh */
  constructor(refresh) {
    this.refresh = refresh;
  }

  /** @param {number | undefined} key @param {Params} position */
  async showSubtask(key, position) {
    const turn = this.begin(position);
    /** @type {Subtask | null} */
    const subtask = key === undefined ? null : await get("api/subtask", { ...position, key });
    if (turn !== this.turn || !isStale(this.element, [key, subtask, this.readLimit])) return;
    write(byId("details-title"), "Support set");
    if (!subtask) {
      const text = key === undefined ? "Pick a subtask to see what it rests on, or a drop, a command or a belief to see why." : "That subtask does not run at this moment.";
      fill(this.element, make("p", {}, text));
      return showSource(null, position);
    }
    const { row, failure, reads } = subtask;
    fill(this.element, make("h3", {}, ...heading(row), make("span", { class: "aside" }, row.note)),
      failure !== "" && make("p", {}, `Its latest plan failed: ${failure}`),
      make("p", {}, summary(reads)), ...this.groups(reads.slice(0, this.readLimit)), reads.length > this.readLimit && this.moreButton());
    await showSource(subtask.source, position);
  }

  /** @param {Topic} topic @param {Params} position */
  async showTopic(topic, position) {
    this.begin(position);
    if (!isStale(this.element, topic)) return;
    write(byId("details-title"), "Why");
    const kind = make("span", { class: "chip", "data-tone": toneOf(topic.kind) }, topic.kind.replace("_", " "));
    fill(this.element, make("h3", {}, kind, topic.title !== "" && term(topic.title)), make("p", {}, topic.note));
    if (topic.term !== "") {
      const pending = this.element.appendChild(make("p", {}, "Working it out…"));
      this.explain(topic, position).then((answer) => pending.replaceWith(answer));
    }
    await showSource(topic.source, position);
  }

  /** @param {Topic} topic @param {Params} position */
  async explain(topic, position) {
    try {
      const { trees } = await get("why", { run: position.run, at: `#${position.cycle}`, term: topic.term });
      return make("ul", { class: "why" }, ...trees.map((/** @type {Reason} */ reason) => this.reason(reason)));
    } catch (error) {
      return make("p", {}, error instanceof Refusal ? error.message : "The node did not say why.");
    }
  }

  /** @param {Params} position */
  begin(position) {
    this.position = position;
    return ++this.turn;
  }

  /** @param {Reason} reason @returns {HTMLElement} */
  reason({ text, source = "", because = [] }) {
    const [, file = "", line = 0] = source.match(/^(.*):(\d+)$/s) ?? [];
    return make("li", {}, this.pointer({ class: "reason-line" }, term(text), { file, line: Number(line) }),
      because.length > 0 && make("ul", {}, ...because.map((child) => this.reason(child))));
  }

  /** @param {Read[]} reads */
  groups(reads) {
    /** @type {HTMLElement[]} */
    const parts = [];
    reads.forEach((read, i) => {
      if (read.owner !== reads[i - 1]?.owner) {
        parts.push(read.owner === "" ? make("h4", {}, "Its own") : make("h4", {}, "From ", make("code", {}, read.owner)), make("ul"));
      }
      const role = read.lost ? "lost" : read.role;
      const tone = read.lost ? "bad" : read.role === "absent" ? "accent" : "good";
      parts[parts.length - 1].append(make("li", {}, this.pointer({ class: "read", "data-role": role, "data-tone": tone }, term(read.text), read.source)));
    });
    return parts;
  }

  /** A line that shows its source when it is pressed.
   * @param {Record<string, string>} attributes @param {HTMLElement} content @param {Place} place */
  pointer(attributes, content, place) {
    if (place.line === 0) return make("div", attributes, content);
    const name = `${place.file.split(/[\\/]/).pop()}:${place.line}`;
    const button = make("button", { ...attributes, type: "button" }, content, make("span", { class: "place" }, name));
    button.addEventListener("click", () => showSource(place, this.position).catch(ignore));
    return button;
  }

  moreButton() {
    const button = make("button", { class: "quiet", type: "button" }, "Show more");
    button.addEventListener("click", () => {
      this.readLimit *= 4;
      this.refresh();
    });
    return button;
  }
}

/** @param {Read[]} reads */
function summary(reads) {
  if (reads.length === 0) return "No read is watched for it, or above it.";
  const own = reads.filter((read) => read.owner === "").length;
  const whose = own === 0 ? "made above it" : own === reads.length ? "of its own" : `in all, ${own} of them its own`;
  return `It rests on ${counted(reads.length, "read")} ${whose}.`;
}
