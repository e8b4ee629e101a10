import { type OperatorFunction, tap } from 'rxjs';
import { asLeader, drive } from '../../src/core/drive.js';
import type { Estimate } from '../../src/core/findings.js';
import { dot, mean, scale, sum, tabulate } from '../../src/math/vector.js';
import { learn } from '../../src/problems/learn.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import type { ShopMessage } from '../../src/shop/machine/messages.js';
import { ShopMachine } from '../../src/shop/machine/shop-machine.js';
import { defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import type { RecipeInput } from '../../src/simulate/shop/recipe.js';
import { simulatedShop } from '../../src/simulate/shop/simulated-shop.js';
import { playShop } from '../../streams/simulation/shop-run.js';
import { RECIPES } from '../../test/support/shop-recipes.js';
import { table } from './table.js';

const SHOPS = [
  'choice',
  'constant-elasticity',
  'linear',
  'short-pantry',
  'long-pantry',
  'short-resentment',
  'already-right',
  'everything',
];
const SMALL = { goods: 12, groups: 3, days: 90 };
const SEEDS = 25;
const DEMANDS = ['choice', 'constant-elasticity', 'linear', 'kinked'] as const;

interface Trial {
  readonly truth: number;
  readonly told: Estimate;
}

function trial(recipe: RecipeInput, seed: number): Trial {
  const shop = simulatedShop(recipe, seed);
  let told: Estimate = { estimate: 0, low: 0, high: 0 };
  const { profits } = playShop(shop, (events) =>
    events.pipe(
      learn(shop.problem),
      tap((message) => message.type === 'result' && message.gain && (told = message.gain)),
    ),
  );
  return { told, truth: sum(profits) - sum(shop.leftAlone().profits) };
}

/** The true gain from the mix: against a twin shop whose prices all moved by the same mean, pair by pair. */
function mixTrial(recipe: RecipeInput, seed: number): Trial {
  const [shop, twin, idle] = tabulate(3, () => simulatedShop(recipe, seed));
  const tally = new Tally(parseShopProblem(shop.problem));
  const leader = asLeader(drive(new ShopMachine(tally), defaultPolicy));
  const { profits, result } = playShop(shop, leader as OperatorFunction<unknown, ShopMessage>);
  const books = tally.ledger.books();
  const weights = new Map(books.goods.map(({ name }) => [name, 0]));
  const margins = new Map(books.goods.map(({ name, start, unitCost }) => [name, start - unitCost]));
  for (const { good, quantity } of profits.flatMap(() => idle.trade().sales))
    weights.set(good, (weights.get(good) ?? 0) + quantity * (margins.get(good) ?? 0));
  const shares = scale([...weights.values()], 1 / sum([...weights.values()]));
  const firsts = [...books.summaries, ...books.assignments].map(({ round }) => round);
  const pairOf = (round: number): number => firsts.findLastIndex((first) => first <= round);
  const atLevel = profits.map((_, day) => {
    const rounds = books.rounds.filter(({ round }) => pairOf(round) === pairOf(day + 1));
    const level = mean(
      rounds.map(({ shelf }) =>
        dot(
          shares,
          books.goods.map(({ start }, good) => Math.log(shelf[good] / start)),
        ),
      ),
    );
    twin.post(books.goods.map(({ name, start }) => ({ good: name, price: start * Math.exp(level) })));
    return twin.trade().profit;
  });
  return {
    told: result?.gain?.fromMix ?? { estimate: 0, low: 0, high: 0 },
    truth: sum(profits) - sum(atLevel),
  };
}

/** FIRST_SEED moves the seeds. */
export function shopGain(): void {
  const firstSeed = Number(process.env.FIRST_SEED ?? 1);
  const row = table(
    `The gain's 90% interval: ${SMALL.goods} goods, ${SMALL.days} days`,
    'Shop',
    'Runs',
    'Holds the truth',
    'Wholly above it',
    'Claims a gain after a loss',
  );
  const report = (name: string, trials: readonly Trial[]): void => {
    const share = (holds: (one: Trial) => boolean): string =>
      `${(100 * mean(trials.map((one) => Number(holds(one))))).toFixed(1)}%`;
    row(
      name,
      trials.length,
      share(({ told, truth }) => told.low <= truth && truth <= told.high),
      share(({ told, truth }) => told.low > truth),
      share(({ told, truth }) => told.low > 0 && truth <= 0),
    );
  };
  const all = SHOPS.flatMap((name) => {
    const trials = tabulate(SEEDS, (k) => trial({ ...RECIPES[name], ...SMALL }, firstSeed + k));
    report(name, trials);
    return trials;
  });
  report('all', all);
  const wild = DEMANDS.flatMap((demand) =>
    tabulate(200 / DEMANDS.length, (k) => mixTrial({ ...SMALL, demand, wildSeasons: true }, firstSeed + k)),
  );
  report('the mix, in wild seasons', wild);
}
