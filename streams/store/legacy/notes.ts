import { deserialize } from 'node:v8';
import type { Note } from '../../../src/shop/intake/inbox.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import type { SavedTill } from '../../../src/shop/intake/till.js';
import { LATE_ROUNDS } from '../../../src/shop/problem/limits.js';

/**
 * What format 2 kept beside a shop's journal: events, pieces of the till's state, and word that a round is about to
 * open. If the till's saved form changes, these must be converted here.
 */
export type LegacyNote = Note | SavedTill | { readonly type: 'opening'; readonly round: number };

/** Once the ledger has been restored. What the ledger has since been given is left out. */
export function loadNote({ ledger, inbox }: Tally, note: LegacyNote): void {
  if (note.type !== 'opening') inbox.load(note);
  else if (note.round <= ledger.round) {
    inbox.till.dropBefore(note.round);
    inbox.till.forgetBefore(note.round - LATE_ROUNDS[ledger.calendar.period]);
  }
}

/** Takes an `inbox` record. */
export function loadCarried(tally: Tally, frame: string | undefined): void {
  if (frame === undefined) tally.inbox.till.forgetBefore(tally.ledger.round);
  else for (const note of deserialize(Buffer.from(frame, 'base64')) as LegacyNote[]) loadNote(tally, note);
}
