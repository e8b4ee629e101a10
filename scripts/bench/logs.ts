import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tabulate } from '../../src/math/vector.js';
import type { MarketReview } from '../../src/models/review/review.js';
import { dataFile } from '../../test/support/data.js';
import { syntheticRows, toCsv } from '../../test/support/logs.js';
import { milliseconds, table } from './table.js';

const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

const replay = (...args: string[]): { stdout: string; stderr: string } =>
  spawnSync(process.execPath, ['--import', REPORT_MEMORY, 'dist/cli/main.js', 'replay', '--json', ...args], {
    encoding: 'utf8',
    maxBuffer: 1e9,
  });

export function logs(): void {
  const row = table(
    '`replay` of markets with 10 goods and 500 periods',
    'Markets',
    'Rows',
    'Seconds',
    'Peak memory, MB',
    'Progress lines',
  );
  const folder = mkdtempSync(join(tmpdir(), 'watch-and-learn-'));
  for (const markets of [20, 200]) {
    const path = join(folder, `${markets}.csv`);
    for (let k = 0; k < markets; k++) {
      const text = toCsv(
        syntheticRows({
          store: `store ${k}`,
          periods: 500,
          elasticities: tabulate(10, (i) => -1.5 - 0.2 * i),
        }),
      );
      appendFileSync(path, k === 0 ? text : text.slice(text.indexOf('\n') + 1));
    }
    let stderr = '';
    const time = milliseconds(() => ({ stderr } = replay(path)));
    row(
      markets,
      5000 * markets,
      time / 1000,
      Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024,
      stderr.trim().split('\n').length - 1,
    );
  }
  rmSync(folder, { recursive: true });

  const scores = table(
    'Error in log quantity over the last fifth of a real log',
    'Log',
    'Learner',
    'Own price alone',
    'Mean alone',
  );
  const flags = {
    tuna: ['--price', 'LPRICE*', '--quantity', 'MOVE*', '--cost', 'LWHPRIC*', '--logged', 'price,cost'],
    avocado: [],
  };
  for (const [name, columns] of Object.entries(flags)) {
    const path = dataFile(`logs/${name}.csv`);
    if (!path) {
      console.error(`${name} skipped: it is not in WATCH_AND_LEARN_DATA`);
      continue;
    }
    const { markets } = JSON.parse(replay(path, '--holdout', '0.2', ...columns).stdout) as {
      markets: Required<MarketReview>[];
    };
    const errors = markets.map(({ holdout }) => [
      holdout.rmse,
      holdout.baselines.ownPrice,
      holdout.baselines.mean,
    ]);
    scores(
      name,
      ...[0, 1, 2].map((k) =>
        Math.sqrt(errors.reduce((total, error) => total + error[k] ** 2, 0) / errors.length).toFixed(4),
      ),
    );
  }
}
