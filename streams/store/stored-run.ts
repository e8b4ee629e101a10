import type { Fields } from '../../src/core/fields.js';
import type { SetAside } from '../../src/core/machine.js';
import type { Transcript } from '../../src/problems/transcript.js';
import type { Tally } from '../../src/shop/intake/tally.js';

/** A warning, a notice of being set aside or a result, which followed the action of the round `after`. */
export interface PlacedMessage {
  readonly after: number;
  readonly message: Fields;
}

/** All that a run's records come to: what was posted and seen, and no learner's state. */
export interface StoredRun {
  readonly past: Tally | Transcript;
  setAside?: SetAside;
  readonly messages: PlacedMessage[];
  /** What transports keep with the run, by name. */
  readonly notes: Map<string, unknown>;
  /** The numbers of the last record and batch, and the round of the last action; or 0. */
  lastRecord: number;
  lastBatch: number;
  lastRound: number;
  /** The number of that record, if there is one. */
  lastRetraction?: number;
}

export const runFrom = (past: StoredRun['past']): StoredRun => ({
  past,
  messages: [],
  notes: new Map(),
  lastRecord: 0,
  lastBatch: 0,
  lastRound: 0,
});

/** After a clock has been taken back, the last action is an earlier one, and all that was said follows it. */
export function goBackTo(run: StoredRun, round: number, retraction: number): void {
  [run.lastRound, run.lastRetraction] = [round, retraction];
  run.messages.forEach(
    ({ after, message }, k) => (run.messages[k] = { after: Math.min(after, round), message }),
  );
}
