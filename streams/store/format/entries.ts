import type { Entry } from '../../../src/shop/ledger/entries.js';
import { FORMAT_VERSION, type StoredRecord } from './records.js';

/** With when it was received, and from whom, where the format holds those. */
export function storedEntry(entry: Entry, { at, by }: { at?: number; by?: string }): StoredRecord {
  if (entry.type === 'clock') return { ...entry, at };
  if (entry.type !== 'problem') return entry;
  const { type, ...rest } = entry;
  return { type, version: FORMAT_VERSION, at, by, ...rest };
}
