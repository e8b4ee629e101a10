// Run as `node chain-decision.js GOODS STORES`, in a process of its own so that the memory is this job's.
import { identity } from 'rxjs';
import { seeded } from '../../src/math/random.js';
import { tabulate } from '../../src/math/vector.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import { defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import { DAY } from '../../src/shop/time/durations.js';
import { FIRST_DAY, dateOf } from './service/server.js';
import { PRICE, shopOf } from './service/shop.js';
import { milliseconds } from './table.js';

export interface ChainCost {
  readonly ms: number;
  readonly peakMegabytes: number;
}

/** As many days as the largest shop keeps. */
const DAYS = 40;
const KILO = 1024;

const [goods, stores] = process.argv.slice(2).map(Number);
const tally = new Tally(parseShopProblem(shopOf(goods, stores)));
const [random, lines, open] = [
  seeded('chain'),
  tabulate(goods * stores, identity),
  tabulate(stores, identity),
];
for (let round = 1; round <= DAYS; round++) {
  const units = lines.map(() => 1 + Math.floor(9 * random()));
  tally.enter({ type: 'action', round, from: dateOf(round - 1), changes: [] });
  tally.enter({ type: 'sales', round, open, lines, units, revenue: units.map((sold) => sold * PRICE) });
  tally.enter({ type: 'clock', round: round + 1, time: FIRST_DAY + round * DAY });
}
const ms = milliseconds(() => defaultPolicy.decide(tally.ledger.books()));
console.log(JSON.stringify({ ms, peakMegabytes: process.resourceUsage().maxRSS / KILO } satisfies ChainCost));
