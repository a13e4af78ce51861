import { Refusal, get, ignore, oneAtATime } from "./api.js";
import { Details } from "./details.js";
import { byId, chip, fill, isStale, make, seconds, set, term, toneOf, write } from "./dom.js";
import { servedList } from "./list.js";
import { Playhead } from "./playhead.js";
import { Timeline, topicOf } from "./timeline.js";
import { Tree } from "./tree.js";
import { showWorld } from "./world.js";

/** What the middle panel shows: a subtask by its key, a topic, or with null, whatever runs.
 * @type {number | Topic | null} */
let picked = null;
let timer = 0;

const search = /** @type {HTMLInputElement} */ (byId("search"));
const refresh = oneAtATime(update);
const playhead = new Playhead(refresh);
const position = () => playhead.shown();
const details = new Details(refresh);
const tree = new Tree((row) => pick(row.key));
const timeline = new Timeline(position, pick, (at) => playhead.go({ at }));

const waiting = servedList(byId("waiting"), 46, position, (line, /** @type {WaitingRow} */ row) => {
  if (!isStale(line, row)) return;
  fill(line, term(row.goal), row.priority !== "" && make("span", { class: "count end" }, `priority ${row.priority}`),
    make("span", { class: "aside reason" }, row.reason));
}, (row) => pick({ kind: "waiting", title: row.goal, note: `It ${row.reason}.`, source: row.source, term: row.goal }));

const beliefs = servedList(byId("beliefs"), 26, () => ({ ...position(), search: search.value }), (line, /** @type {BeliefRow} */ row) => {
  if (!isStale(line, row)) return;
  fill(line, term(row.key), chip("kind end", row.kind));
}, (row) => pick({ kind: row.kind, title: row.key, note: `Believed at ${seconds(playhead.cursor)}.`, source: row.source, term: row.key }));

const events = servedList(byId("events"), 26, position, (line, /** @type {EventRow} */ row) => {
  line.classList.toggle("later", row.cycle > (playhead.state?.cycle ?? Infinity));
  if (!isStale(line, row)) return;
  set(line, { "data-tone": toneOf(row.kind), title: row.message });
  fill(line, make("span", { class: "at" }, seconds(row.at)), make("span", { class: "message" }, row.message));
}, (row) => pick(topicOf(row)));

/** @param {number | Topic | null} what */
function pick(what) {
  picked = typeof what === "object" && what ? { cycle: playhead.state?.cycle, ...what } : what;
  for (const list of [tree.list, waiting, beliefs, events]) list.mark(null);
  byId("follow").hidden = what === null;
  if (typeof what === "object" && what?.cycle !== undefined) playhead.go({ cycle: what.cycle });
  else refresh();
}

function showDetails() {
  if (typeof picked === "object" && picked) {
    return details.showTopic(picked, { ...position(), cycle: picked.cycle ?? 0 });
  }
  const key = picked ?? tree.busiest()?.key;
  tree.list.mark(key ?? null);
  return details.showSubtask(key, position());
}

/** @param {string} status @param {string} problem */
function showStatus(status, problem) {
  write(byId("status"), status);
  set(byId("status"), { "data-is": status });
  write(byId("problem"), problem);
}

/** The page asks for more only when it has drawn what it got, so a slow one is never sent a backlog. */
async function update() {
  clearTimeout(timer);
  const began = performance.now();
  let rest = 1000;
  try {
    const asked = playhead.wanted();
    /** @type {State} */
    const state = await get("api/state", asked);
    const moved = state.cycle !== playhead.state?.cycle && state.later !== playhead.state?.later;
    playhead.show(state, asked);
    document.title = `${state.agent} · bdinode`;
    write(byId("agent"), state.agent);
    write(byId("policy"), state.policy);
    showWorld(state.world);
    await Promise.all([
      tree.show(state), timeline.show(state, playhead.cursor, !playhead.moving()),
      waiting.refresh(), beliefs.refresh(), events.refresh(), showDetails(),
    ]);
    if (moved && events.picked === null) events.centre(state.later);
    showStatus(playhead.status(), state.behind ? "The journal has a gap, so this is not the present." : "");
    if (playhead.moving()) rest = 100;
    else if (!state.live) return;
  } catch (error) {
    if (error instanceof Refusal) showStatus(playhead.status(), error.message);
    else showStatus("Disconnected", "This is the last that was heard. Trying again.");
  }
  // A large agent is asked less often, which leaves its machine most of the time.
  if (!document.hidden) timer = setTimeout(refresh, Math.max(rest, Math.min(3 * (performance.now() - began), 5000)));
}

/** @type {Record<string, () => void>} */
const shortcuts = {
  "/": () => {
    search.focus();
    search.select();
  },
  ",": () => playhead.step("previous"),
  ".": () => playhead.step("next"),
  k: () => playhead.toggle(),
  l: () => playhead.go(null),
  Escape: () => pick(null),
};

document.addEventListener("keydown", (event) => {
  if (event.target === search) {
    if (event.key === "ArrowDown" || event.key === "Enter") beliefs.element.focus();
  } else if (event.key in shortcuts && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    shortcuts[event.key]();
  }
});
search.addEventListener("input", () => {
  beliefs.element.scrollTop = 0;
  beliefs.index = -1;
  beliefs.refresh().catch(ignore);
});
byId("follow").addEventListener("click", () => pick(null));
byId("runs").addEventListener("change", () => pick(null));
byId("span").addEventListener("change", refresh);
document.addEventListener("visibilitychange", refresh);
window.addEventListener("resize", refresh);
refresh();
