import { asLeader, drive } from '../../src/core/drive.js';
import { gaussian, seeded } from '../../src/math/random.js';
import { sum } from '../../src/math/vector.js';
import type { ShopEvent } from '../../src/shop/intake/events.js';
import { startAfter } from '../../src/shop/intake/history.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import { ShopMachine } from '../../src/shop/machine/shop-machine.js';
import { defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import type { RecipeInput } from '../../src/simulate/shop/recipe.js';
import { simulatedShop } from '../../src/simulate/shop/simulated-shop.js';
import { playShop } from '../../streams/simulation/shop-run.js';

const PAST = 140;
const SLUMP_DAY = 90;

/** A price as a multiple of the starting one, and the share of the simulated sales that the history keeps. */
type Habit = (day: number, good: number, seed: number) => { price: number; sales?: number };

export const HABITS = {
  /** Each price is drawn afresh every two weeks. */
  sound: (day, good, seed) => ({
    price: Math.exp(0.08 * gaussian(seeded(seed, 'history', Math.floor(day / 14), good))),
  }),
  /** Dearer on two days a week, which are busier anyway. */
  weekday: (day) => (day % 7 > 4 ? { price: 1.1, sales: 1 } : { price: 1, sales: 0.65 }),
  /** One rise, as trade fell for other reasons. */
  slump: (day) => (day < SLUMP_DAY ? { price: 0.92, sales: 1.4 } : { price: 1 }),
  /** One rise, as trade grew for other reasons. */
  boom: (day) => (day < SLUMP_DAY ? { price: 0.92, sales: 0.75 } : { price: 1 }),
  /** A cut in every fourth week, with a display that nobody reported. */
  display: (day, good) => ((Math.floor(day / 7) + good) % 4 ? { price: 1 } : { price: 0.85, sales: 1.5 }),
} satisfies Record<string, Habit>;

/** Trades a simulated shop by a habit, and then lets the learner price it, with that history or from cold. */
export function playAfter(
  habit: Habit,
  seed: number,
  { days = 120, cold = false, recipe = {} as RecipeInput },
) {
  const shop = simulatedShop({ ...recipe, days: PAST + days }, seed);
  const { goods, stores, dates } = shop.facts;
  const random = seeded(seed, 'rounding');
  const post = (day: number): ShopEvent[] => {
    const changes = goods.flatMap(({ name, start }, good) => {
      const price = Number((start * (day < PAST ? habit(day, good, seed).price : 1)).toFixed(2));
      return stores.map((store) => ({ good: name, store, price }));
    });
    shop.post(changes);
    return changes.map((change) => ({ type: 'price', time: dates[day].toString(), ...change }));
  };
  const events = post(0);
  for (let day = 0; day < PAST; day++) {
    const today = shop.trade().events.map((event) => {
      if (event.type !== 'sale') return event;
      const good = goods.findIndex(({ name }) => name === event.good);
      return {
        ...event,
        quantity: Math.floor(event.quantity * (habit(day, good, seed).sales ?? 1) + random()),
      };
    });
    events.push(...post(day + 1), ...today);
  }
  const problem = parseShopProblem({ ...shop.problem, from: dates[PAST].toString() });
  const tally = cold ? new Tally(problem) : startAfter(problem, { from: shop.problem.from, events }).tally;
  const rest = { ...shop, facts: { ...shop.facts, recipe: { ...shop.facts.recipe, days } } };
  const { profits, result, warnings } = playShop(
    rest,
    asLeader(drive(new ShopMachine(tally), defaultPolicy)) as Parameters<typeof playShop>[1],
  );
  const [alone, best] = [shop.leftAlone(), shop.atBest()].map((run) => sum(run.profits.slice(PAST)));
  return {
    gain: sum(profits) - alone,
    lost: 1 - sum(profits) / best,
    alone,
    best,
    claim: result?.gain,
    warnings,
  };
}
