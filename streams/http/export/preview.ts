import type { LogQuestion } from '../../logs/log-question.js';

// The JSON in the answer to an export for an open shop. It is a public contract: add fields, and rename none.

/** What an export adds, or under `dryRun` would add. */
export interface Preview {
  /** Less what a correction takes away. */
  units: number;
  money: number;
  /** The goods that it adds sales of, and the dates, as YYYY-MM-DD. */
  goods: number;
  dates: string[];
  /** Its units that the shop already had. */
  known: number;
  newGoods: { name: string; sku?: string | undefined; price: number; cost?: number | undefined }[];
  newStores: string[];
  renamed: { was: string; name: string }[];
  costs: { name: string; was: number; cost: number }[];
}

export interface ExportOutcome {
  readonly preview: Preview;
  /** What is odd, a sentence each. They are among the notes too. */
  readonly warnings: readonly string[];
  /** Where the file and the shop disagree, and no `overlap` was given. The larger totals are then kept. */
  readonly question?: LogQuestion | undefined;
  /** Give it back as `expect`, and nothing lands unless it is what the preview said. */
  readonly fingerprint: string;
}
