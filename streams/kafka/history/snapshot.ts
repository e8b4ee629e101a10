import { isSumRight, withSum } from '../../store/format/lines.js';

export type RunId = string | number;

/** What the service knows of a run beside its records. */
export interface RunLabel {
  readonly id: RunId | undefined;
  /** When it was last heard from, in milliseconds since 1970. */
  readonly heardAt: number;
}

/** The restore must go by the other records. */
export class UnreadableSnapshot extends Error {}

/** A snapshot is a line with the run's label, and then its checkpoint. */
export const snapshotOf = (label: RunLabel, checkpoint: Uint8Array): Buffer =>
  Buffer.concat([Buffer.from(`${withSum(JSON.stringify(label))}\n`), checkpoint]);

export function readSnapshot(bytes: Buffer): RunLabel & { readonly checkpoint: Uint8Array } {
  const end = bytes.indexOf('\n');
  const line = bytes.toString('utf8', 0, Math.max(0, end));
  if (!isSumRight(line)) throw new UnreadableSnapshot('a snapshot cannot be read');
  const { id, heardAt } = JSON.parse(line) as RunLabel;
  return { id, heardAt, checkpoint: bytes.subarray(end + 1) };
}
