/** The server answered, and said what is wrong. */
export class Refusal extends Error {}

/**
 * @param {string} path
 * @param {Params} params
 * @returns {Promise<any>}
 */
export async function get(path, params) {
  const query = new URLSearchParams(Object.entries(params).map(([key, value]) => [key, String(value)]));
  const response = await fetch(`${path}?${query}`, { signal: AbortSignal.timeout(60_000) });
  if (response.ok) return response.json();
  const isJSON = response.headers.get("Content-Type") === "application/json";
  throw new Refusal(isJSON ? (await response.json()).error : (await response.text()).trim());
}

/**
 * Runs work one at a time. Calls that come meanwhile share one more run.
 * @param {() => Promise<void>} work
 */
export function oneAtATime(work) {
  /** @type {Promise<void>} */
  let running = Promise.resolve();
  /** @type {Promise<void> | null} */
  let queued = null;
  const start = () => {
    queued = null;
    return (running = work());
  };
  return () => (queued ??= running.then(start, start));
}

/** For a request of which the next refresh will tell if it fails. */
export function ignore() {}
