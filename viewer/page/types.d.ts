// What the server sends. Times are seconds on the agent's clock; wall times are Unix milliseconds.

type Params = Record<string, string | number>;
type Place = { file: string; line: number };
type Page<T> = { total: number; offset: number; rows: T[] };

type TreeRow = { key: number; depth: number; kind: string; text: string; note: string; phase: string; reads: number };
type Read = { text: string; role: string; owner: string; lost: boolean; source: Place };
type Subtask = { row: TreeRow; source: Place; failure: string; reads: Read[] };
type Excerpt = { first: number; lines: string[] };
type Reason = { text: string; source?: string; because?: Reason[] };

type WaitingRow = { key: string; goal: string; priority: string; for: string; reason: string; source: Place };
type BeliefRow = { key: string; kind: string; source: Place };
type EventRow = { key: number; title: string; cycle: number; at: number; kind: string; message: string; source: Place; term: string };

type Mark = EventRow & { count: number };
type Bar = {
  call: number; cycle: number; action: string; goal: string; source: Place;
  start: number; stop: number | null; end: number | null; status: string; count: number;
};
type Lane = { key: number; name: string; bars: Bar[] };
type Gap = { from: number; to: number; cause: string };

type Shape = { id: string; form: string; tone: string; x: number; y: number; w: number; h: number; label: string };
type Drawing = { width: number; height: number; caption: string; shapes: Shape[] | null };

type State = {
  agent: string; policy: string; runs: number[]; run: number; live: boolean; going: boolean; behind: boolean;
  first: number; now: number; gaps: Gap[];
  cycle: number; at: number; wall: number; previous: number; next: number; later: number;
  started: boolean; shutdown: boolean; tree: TreeRow[]; world: Drawing | null;
};

// Something that the user picked, to be explained. With a cycle, the view moves there.
type Topic = { kind: string; title: string; note: string; source: Place; term: string; cycle?: number };
