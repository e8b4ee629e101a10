import { InputError } from '../../../src/core/input-error.js';
import type { LoggedShop } from '../../../src/shop/advice/logged-shop.js';
import type { ShopProblem } from '../../../src/shop/problem/problem.js';
import type { TillLog } from '../till-log.js';
import { sourceOf } from './assortment.js';
import { batchesOf } from './batches.js';
import { booksOf } from './books-of-past.js';
import { NO_SALES, ownShop, loggedStoresOf } from './shop-of-log.js';
import type { LogSource, LoggedStore } from '../shelf/store.js';
import type { LogRules } from './terms.js';
import { type Timeline, timelineOf } from '../shelf/timeline.js';

/** A review takes a given shop's rules for its prices, but not its calendar, its stores or its opening stock. */
function withRulesOf(given: ShopProblem, own: ShopProblem): ShopProblem {
  const { seed, endings, tax, allowBelowCost, objective, ladders } = given;
  const names = new Set(own.goods.map(({ name }) => name));
  return {
    ...own,
    ...{ seed, endings, tax, allowBelowCost, objective },
    ladders: ladders?.filter(({ good, over }) => names.has(good) && names.has(over)),
    goods: own.goods.map((good) => ({ ...good, stock: undefined, sellBy: undefined })),
  };
}

function loggedShop(
  source: LogSource,
  stores: readonly LoggedStore[],
  timeline: Timeline,
  rules: LogRules,
): LoggedShop {
  const { log } = source.index;
  const { problem, past } = ownShop(source, stores, timeline, rules);
  const books = booksOf(
    'problem' in rules && rules.problem.kind === 'shop' ? withRulesOf(rules.problem, problem) : problem,
    past,
  );
  const slots = new Map(past.schedule.moments.map(({ round, slot }) => [round, slot]));
  const lines = past.goods.flatMap((good) => good.lines);
  const sources = lines.map((line) => line?.source);
  const unitCosts = Float64Array.from(lines, (line) => line?.cost ?? NaN);
  const notes = stores.map(({ remarks, open }, store) => {
    const used = books.rounds.filter((round) => round.open[store]);
    const first = timeline.periods[slots.get(used.at(0)?.round ?? 0) ?? 0];
    const isCut = used.length < open.reduce((count, each) => count + each, 0);
    return [
      ...remarks.sentences(),
      ...(isCut ? [`Only the ${used.length} periods from ${first.label} are used.`] : []),
    ];
  });
  const { cost } = log.lines;
  return {
    books,
    unit: log.unit,
    periods: new Map([...slots].map(([round, slot]) => [round, timeline.periods[slot]])),
    markets: stores.map(({ market }) => log.markets[market]),
    labels: past.goods.map(({ terms, logged }) => ({
      name: 'problem' in rules ? terms.name : (logged?.name ?? terms.name),
      sku: logged?.sku ?? null,
    })),
    unitCosts,
    unshelved: new Set(lines.flatMap((line, k) => (line?.hasShelf === false ? k : []))),
    costAt(round, line) {
      const row = sources[line]?.[slots.get(round) ?? -1] ?? -1;
      return !cost ? NaN : row < 0 ? unitCosts[line] : cost[row];
    },
    notes,
  };
}

/** A log's markets in order, as the stores of one shop or of several. A market that never sold is left out. */
export function* loggedShops(log: TillLog, rules: LogRules): Generator<LoggedShop> {
  const source = sourceOf(log, rules);
  let hasSales = false;
  for (const markets of batchesOf(source.index)) {
    const timeline = timelineOf(source.index, markets);
    const stores = loggedStoresOf(source, markets, timeline);
    if (stores.length === 0) continue;
    hasSales = true;
    yield loggedShop(source, stores, timeline, rules);
  }
  if (!hasSales) throw new InputError(NO_SALES);
}
