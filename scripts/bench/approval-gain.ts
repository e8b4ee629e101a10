import { mean, tabulate } from '../../src/math/vector.js';
import { type Owner, ownedShop } from '../../test/support/picky-owner.js';
import { RECIPES } from '../../test/support/shop-recipes.js';
import { table } from './table.js';

const SHOPS = ['choice', 'constant-elasticity', 'linear', 'short-pantry', 'already-right', 'everything'];
const SMALL = { goods: 12, groups: 3, days: 90 };
const SEEDS = 25;
const OWNERS: Readonly<Record<string, Owner>> = {
  'Approves everything': { declines: 0 },
  'Declines 80% of rises': { declines: 0.8 },
  'Leaves 80% of rises unanswered': { declines: 0.8, isSilent: true },
};

/** FIRST_SEED moves the seeds. */
export function approvalGain(): void {
  const firstSeed = Number(process.env.FIRST_SEED ?? 1);
  const row = table(
    `The gain's 90% interval with \`confirm\`: ${SMALL.goods} goods, ${SMALL.days} days`,
    ...['Owner', 'Runs', 'Holds the truth', 'Wholly above it', 'Claims a gain after a loss'],
    ...['Mean true gain', 'Mean estimate', 'Mean width'],
  );
  for (const [name, owner] of Object.entries(OWNERS)) {
    const trials = SHOPS.flatMap((shop) =>
      tabulate(SEEDS, (k) => ownedShop({ ...RECIPES[shop], ...SMALL }, firstSeed + k, owner)),
    ).map(({ told, truth }) => ({ ...told, truth }));
    const share = (holds: (one: (typeof trials)[number]) => boolean): string =>
      `${(100 * mean(trials.map((one) => Number(holds(one))))).toFixed(1)}%`;
    row(
      name,
      trials.length,
      share(({ low, high, truth }) => low <= truth && truth <= high),
      share(({ low, truth }) => low > truth),
      share(({ low, truth }) => low > 0 && truth <= 0),
      mean(trials.map(({ truth }) => truth)).toFixed(0),
      mean(trials.map(({ estimate }) => estimate)).toFixed(0),
      mean(trials.map(({ low, high }) => high - low)),
    );
  }
}
