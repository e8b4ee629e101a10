import { type Vector, learn, play } from '../../src/index.js';
import { mean, median, tabulate } from '../../src/math/vector.js';
import { playOut } from '../../test/support/runs.js';
import { type Shop, noisySales, randomShop, steeper } from '../../test/support/shops.js';
import { table } from './table.js';

const FAMILIES = ['ces', 'cobbDouglas', 'quadratic', 'logit', 'asymmetric'] as const;

export function intervals(): void {
  const row = table(
    'Coverage of the 90% interval for the gain: 5 goods, 10% noise, 80 rounds',
    'Demand',
    'Runs',
    'Covered',
  );
  const covered = FAMILIES.flatMap((family) => {
    const hits = tabulate(40, (seed) => {
      const shop = randomShop(family, 5, { seed, costs: 'known' });
      const sell = noisySales(shop, 0.1, seed);
      const { prices, gain } = playOut(learn({ ...shop.problem, noisy: true, maxRounds: 80 }), (action) =>
        sell(action.prices),
      ).result;
      const truth =
        shop.observe(prices).profit - shop.observe(shop.problem.goods.map((good) => good.start)).profit;
      return gain && gain.low <= truth && truth <= gain.high ? 100 : 0;
    });
    row(family, hits.length, `${mean(hits)}%`);
    return hits;
  });
  row('all', covered.length, `${mean(covered)}%`);
}

/** The share of the new gain that the result has won, `after` rounds past a jump in round 150. */
function recovery(shop: Shop, factor: number, after: number, seed: number): number {
  const JUMP = 150;
  const problem = { ...shop.problem, noisy: true };
  const early = noisySales(shop, 0.05, seed);
  const settled = playOut(learn({ ...problem, maxRounds: JUMP }), ({ prices }) => early(prices)).result
    .prices;
  const changed = steeper(shop, factor, settled);
  const [before, later] = [noisySales(shop, 0.05, seed), noisySales(changed, 0.05, seed + 1000)];
  const { result } = playOut(learn({ ...problem, maxRounds: JUMP + after }), ({ round, prices }) =>
    (round <= JUMP ? before : later)(prices),
  );
  return 100 * (1 - changed.gap(result.prices));
}

export function drift(): void {
  const title =
    'New gain won 60 rounds after elasticities jump by 30%, with sales unchanged: 5 goods, 5% noise, 7 runs';
  const row = table(title, 'Demand', 'Median', 'Worst');
  const report = (name: string, shares: Vector): void =>
    row(name, ...[median(shares), Math.min(...shares)].map((share) => `${share.toFixed(0)}%`));
  const all = FAMILIES.flatMap((family) => {
    const shares = tabulate(7, (seed) =>
      recovery(randomShop(family, 5, { seed, costs: 'known' }), 1.3, 60, seed),
    );
    report(family, shares);
    return shares;
  });
  report('all', all);
}

export function longevity(): void {
  const row = table(
    'A noisy run that never ends: 5 goods',
    'Round',
    'ms a round, over the last 100',
    'Heap, MB',
  );
  const shop = randomShop('logit', 5, { costs: 'known' });
  const sell = noisySales(shop, 0.1, 1);
  let since = 0;
  const follower = ({ round, prices }: { round: number; prices: Vector }): ReturnType<typeof sell> => {
    if (round % 100 === 0) {
      const time = (performance.now() - since) / 100;
      if ([200, 1000, 3000, 10_000].includes(round)) {
        globalThis.gc?.();
        row(round, time, (process.memoryUsage().heapUsed / 2 ** 20).toFixed(1));
      }
      since = performance.now();
    }
    return sell(prices);
  };
  play(learn({ ...shop.problem, noisy: true, maxRounds: 10_000 }), follower).subscribe();
}
