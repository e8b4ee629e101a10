import type { OperatorFunction } from 'rxjs';
import type { Temporal } from 'temporal-polyfill';
import { type DriveOptions, asLeader, drive } from '../../src/core/drive.js';
import type { Turn } from '../../src/core/store.js';
import { sum } from '../../src/math/vector.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import type { ShopAction } from '../../src/shop/ledger/entries.js';
import type { Ledger } from '../../src/shop/ledger/ledger.js';
import type { ShopRecord } from '../../src/shop/machine/event-machine.js';
import type { ShopMessage, ShopResult, ShopWarning } from '../../src/shop/machine/messages.js';
import { ShopMachine, type ShopOutput } from '../../src/shop/machine/shop-machine.js';
import { defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import type { SimulatedShop } from '../../src/simulate/shop/simulated-shop.js';
import type { ShopYardstick } from '../../src/simulate/shop/yardsticks.js';
import { type Profits, lastQuarterBegins, profitsOver } from './shop-outcome.js';
import { type ShopRun, playShop } from './shop-run.js';

/** The days of a run that fall in one calendar month. */
export interface Month extends Profits {
  /** As 2026-04. */
  readonly month: string;
  readonly days: number;
  readonly changes: number;
}

/** A good in a store: its first price, the one that the learner ends by believing best, and the true best. */
export interface PriceStory {
  readonly good: string;
  readonly group?: string;
  readonly store?: string;
  readonly start: number;
  readonly final: number;
  readonly best: number;
}

export interface ShopSummary {
  readonly days: number;
  readonly profit: Profits;
  readonly lastQuarter: Profits & { readonly days: number };
  readonly months: readonly Month[];
  /** Of the goods that are on sale on the last day. */
  readonly prices: readonly PriceStory[];
  /** Against doing nothing, over the days that the learner's own `gain` covers. */
  readonly trueGain: number;
  readonly warnings: readonly ShopWarning[];
  readonly result?: ShopResult;
}

/** A run's summary, and what else a page needs to draw it. */
export interface PlayedShop {
  readonly summary: ShopSummary;
  readonly ledger: Ledger;
  /** By day: the expected profit, less that of doing nothing. */
  readonly trueGains: readonly number[];
}

export interface ShopWatcher {
  onDay(daysPlayed: number): void;
  onMonth(month: Month): void;
  onAction?(ledger: Ledger, action: ShopAction): void;
}

const monthOf = (date: Temporal.PlainDate): string => date.toPlainYearMonth().toString();

/** Plays the learner in a shop, and sets it beside doing nothing and the best prices. */
export function summariseShop(shop: SimulatedShop, watcher: ShopWatcher): PlayedShop {
  const { dates, recipe } = shop.facts;
  const yardsticks = { leftAlone: shop.leftAlone(), best: shop.atBest() };
  const months: Month[] = [];
  const closeDay = (learner: ShopRun): void => {
    const end = learner.profits.length;
    const month = monthOf(dates[end - 1]);
    watcher.onDay(end);
    if (end < recipe.days && monthOf(dates[end]) === month) return;
    const first = sum(months.map(({ days }) => days));
    const profits = profitsOver({ ...yardsticks, learner }, first, end);
    months.push({ month, days: end - first, ...profits, changes: sum(learner.changes.slice(first)) });
    watcher.onMonth(months[months.length - 1]);
  };
  // As `learn` does, but with the tally in hand, so that its books can be drawn.
  const tally = new Tally(parseShopProblem(shop.problem));
  const commit = ({ records }: Turn<ShopRecord, unknown>): void => {
    for (const record of records) if (record.type === 'action') watcher.onAction?.(tally.ledger, record);
  };
  const options: DriveOptions<ShopRecord, ShopOutput> = { store: { commit } };
  const leader = asLeader(drive(new ShopMachine(tally), defaultPolicy, options));
  // Only a pool has a budget, so nothing is set aside.
  const learner = playShop(shop, leader as OperatorFunction<unknown, ShopMessage>, closeDay);
  const trueGains = learner.profits.map((profit, day) => profit - yardsticks.leftAlone.profits[day]);
  const late = lastQuarterBegins(recipe.days);
  const summary: ShopSummary = {
    days: recipe.days,
    profit: profitsOver({ ...yardsticks, learner }, 0),
    lastQuarter: { days: recipe.days - late, ...profitsOver({ ...yardsticks, learner }, late) },
    months,
    prices: priceStories(shop, yardsticks.best, learner.result),
    trueGain: sum(trueGains.slice((learner.result?.gain?.since ?? 1) - 1)),
    warnings: learner.warnings,
    result: learner.result,
  };
  return { summary, ledger: tally.ledger, trueGains };
}

const keyOf = (good: string, store?: string): string => JSON.stringify([good, store]);

function priceStories(
  { facts, prices }: SimulatedShop,
  best: ShopYardstick,
  result?: ShopResult,
): PriceStory[] {
  // The shelf may hold a test, so it stands in only for a good that is retired as the run ends.
  const believed = new Map(result?.prices.map(({ good, store, price }) => [keyOf(good, store), price]));
  return facts.goods.flatMap(({ name, group, start }, good) =>
    facts.isOnSale(facts.recipe.days - 1, good)
      ? facts.stores.map((store, k) => {
          const line = good * facts.stores.length + k;
          const final = believed.get(keyOf(name, store)) ?? prices[line];
          return { good: name, group, store, start, final, best: best.prices[line] };
        })
      : [],
  );
}
