import { basename } from 'node:path';
import { findPolicy, loadPolicy } from '../../streams/host/policy-file.js';
import { counted, formatNumber } from '../../streams/io/words.js';
import type { JournalReader } from '../../streams/store/file/read-journal.js';
import type { Retractions } from '../../streams/store/format/record-reader.js';
import { type ShopDifference, rerunShop } from '../../streams/store/replay/rerun-shop.js';
import { writeOutput } from '../output/output-file.js';
import { ShopTrace } from '../pages/shop/shop-trace.js';
import { formatTable } from '../text/format.js';
import { progress } from '../text/progress.js';

const PRICES_SHOWN = 10;

function tableOf(differences: readonly ShopDifference[]): string {
  const rows = differences
    .slice(0, PRICES_SHOWN)
    .flatMap(({ round, prices }) => prices.slice(0, PRICES_SHOWN).map((price) => ({ round, ...price })))
    .slice(0, PRICES_SHOWN)
    .map(({ round, good, store, recorded, today }) => [
      store === undefined ? good : `${good}, ${store}`,
      String(round),
      formatNumber(recorded),
      formatNumber(today),
    ]);
  return formatTable([['good', 'round', 'recorded', 'today'], ...rows]);
}

export async function replayShop(
  reader: JournalReader,
  retractions: Retractions,
  { json, report, policy }: { json?: boolean; report?: string; policy?: string },
): Promise<void> {
  const [status, trace] = [progress(), new ShopTrace()];
  const decider = await loadPolicy(await findPolicy(policy));
  const { differences, result, ledger } = await rerunShop(
    reader.load(true),
    retractions,
    decider,
    (before, action) => {
      status.update(() => `round ${action.round}`);
      if (report !== undefined) trace.add(before, action);
    },
  );
  status.clear();

  const { rounds } = result;
  const firstDifference = differences.at(0)?.round ?? null;
  const comparison =
    firstDifference === null
      ? 'are the same as those recorded'
      : `differ in ${differences.length}, first in round ${firstDifference}`;
  const verdict = `${counted(rounds, 'round')} replayed. Today's actions ${comparison}.`;
  if (json) console.log(JSON.stringify({ rounds, firstDifference, differences, result }));
  else console.log(firstDifference === null ? verdict : `${verdict}\n\n${tableOf(differences)}`);
  if (report === undefined) return;
  const { shopJournalReport } = await import('../pages/shop/shop-report.js');
  const title = ledger.problem.name ?? basename(reader.path);
  writeOutput(report, shopJournalReport(title, verdict, { ledger, result, trace }));
}
