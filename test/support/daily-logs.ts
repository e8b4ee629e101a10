import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { randomPoisson } from 'd3-random';
import { reviewShop } from '../../streams/logs/advice/review-shop.js';
import { gaussian, seeded } from '../../src/math/random.js';
import { sum, tabulate } from '../../src/math/vector.js';
import type { MarketReview } from '../../src/shop/advice/review.js';
import { readTillLog } from '../../streams/logs/read-till-log.js';
import { loggedShops } from '../../streams/logs/shop/logged-shops.js';
import type { LogRules } from '../../streams/logs/shop/terms.js';
import { toCsv } from './logs.js';

/** A good in a store on a day. Day 0 is a Monday. */
export interface Sighting {
  day: number;
  good: number;
  store: number;
}

/** Goods with constant elasticities, which sell `usual` a day at a price of 5. */
export interface DailyRecipe {
  days: number;
  elasticities: readonly number[];
  price: (at: Sighting) => number;
  /** What else multiplies demand. */
  lift?: (at: Sighting, prices: readonly number[]) => number;
  more?: (at: Sighting) => object;
  cost?: number;
  usual?: number;
  stores?: number;
  seed?: number | string;
}

export const noise = (...key: (string | number)[]): number => gaussian(seeded('daily', ...key));

/** Prices about `centre` that are drawn afresh every so many days. */
export const spells =
  (days: number, centre = 5, seed: number | string = 0) =>
  ({ day, good }: Sighting): number =>
    centre * Math.exp(0.12 * noise(seed, good, Math.floor(day / days)));

export function dailyRows(recipe: DailyRecipe): Record<string, string | number>[] {
  const { days, elasticities, price, lift, more, cost = 2.5, usual = 80, stores = 1, seed = 0 } = recipe;
  const poisson = randomPoisson.source(seeded('sales', seed));
  return tabulate(days * stores, (k) => {
    const [day, store] = [Math.floor(k / stores), k % stores];
    const date = new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10);
    const prices = elasticities.map((_, good) => Number(price({ day, good, store }).toFixed(2)));
    return elasticities.map((elasticity, good) => {
      const at = { day, good, store };
      const quantity = poisson(usual * (prices[good] / 5) ** elasticity * (lift?.(at, prices) ?? 1))();
      return {
        date,
        store: `shop ${store}`,
        product: `good ${good}`,
        price: prices[good],
        quantity,
        cost,
        ...more?.(at),
      };
    });
  }).flat();
}

/** What `replay --json` would give as `markets`. */
export async function reviewed(
  rows: readonly object[],
  flags: Parameters<typeof readTillLog>[1] & { holdout?: number } = {},
  rules: LogRules = { maxStep: 0.1 },
): Promise<MarketReview[]> {
  const folder = mkdtempSync(join(tmpdir(), 'watch-and-learn-'));
  try {
    writeFileSync(join(folder, 'log.csv'), toCsv(rows));
    const log = await readTillLog(join(folder, 'log.csv'), flags);
    return [...loggedShops(log, rules)].flatMap((shop) =>
      Array.from(reviewShop(shop, flags), ({ review }) => review),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** How the advice on a log with good and bad spells compares with the truth. */
export async function trial(seed: number, spell: number): Promise<Record<string, number>> {
  const elasticities = tabulate(4, (good) => -2.2 * Math.exp(0.3 * noise('elasticity', seed, good)));
  const [days, usual, cost] = [120, 40, 2.5];
  // Each good's demand wanders, with a standard deviation of 10% and a memory of ten days.
  const moods = elasticities.map((_, good) => {
    let mood = 0.1 * noise('mood', seed, good);
    return tabulate(days, (day) => (mood = 0.9 * mood + 0.044 * noise('mood', seed, good, day)));
  });
  const lift = ({ day, good }: Sighting): number => Math.exp(moods[good][day] + (day % 7 > 4 ? 0.3 : 0));
  const price = spells(spell, 5 * Math.exp(0.2 * noise('level', seed)), seed);
  const [{ goods, gain }] = await reviewed(dailyRows({ days, elasticities, price, lift, usual, cost, seed }));
  const weekly = (5 + 2 * Math.exp(0.3)) / 7;
  const profit = (at: number, good: number): number =>
    weekly * usual * (at / 5) ** elasticities[good] * (at - cost);
  const gains = goods.map(
    ({ price: today, recommended }, good) => profit(recommended ?? today, good) - profit(today, good),
  );
  const intervals = goods.flatMap(({ elasticityInterval: ends }, good) =>
    ends ? Number(ends[0] <= elasticities[good] && elasticities[good] <= ends[1]) : [],
  );
  const possible = goods.map(
    ({ price: today }, good) =>
      Math.max(...tabulate(21, (k) => profit(today * (0.9 + k / 100), good))) - profit(today, good),
  );
  return {
    intervals: intervals.length,
    held: sum(intervals),
    changes: gains.filter((each) => each !== 0).length,
    losses: gains.filter((each) => each < 0).length,
    won: sum(gains),
    claims: Number(gains.some((each) => each !== 0)),
    claimsHeld: Number(gain !== null && gain.low > 0 && gain.low <= sum(gains) && sum(gains) <= gain.high),
    claimed: gain?.estimate ?? 0,
    possible: sum(possible),
  };
}

export async function trials(seeds: number, spell: number): Promise<Record<string, number>> {
  const totals: Record<string, number> = {};
  for (let seed = 0; seed < seeds; seed++)
    for (const [name, value] of Object.entries(await trial(seed, spell)))
      totals[name] = (totals[name] ?? 0) + value;
  return totals;
}
