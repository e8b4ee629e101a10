import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Books, LineBreach } from '../../src/shop/books.js';
import { chooseWithinRules } from '../../src/shop/choice/choose.js';
import { RANKS, auditRules, isFixed, ladderFails, onGrid } from '../support/rule-audit.js';
import { booksOf, totalValue, wishesOf } from '../support/rule-books.js';
import { sample } from '../support/thorough.js';

const SEED = 20260302;

const of = fc.constantFrom;
const list = <T>(item: fc.Arbitrary<T>, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });
const seldom = <T>(usual: T, rare: fc.Arbitrary<T>, odds = 4) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: odds }, { arbitrary: rare, weight: 1 });
const hundredths = (min: number, max: number) => fc.integer({ min, max }).map((n) => n / 100);

/** Every grid of a small shop lies on these, and so does a price below each floor and above each `max`. */
const HALVES = [0.5, 1, 1.5, 2, 2.5, 3, 3.5];

const smallGood = fc.record({
  start: of(1, 1.5, 2, 2.5, 3),
  low: seldom(1, of(0, 1.5, 2, 3.2)),
  high: seldom(3, of(2, 2.7)),
  tick: seldom(0.5, of(1), 8),
  endings: seldom(undefined, of([0.5], [0, 0.5]), 8),
  maxStep: seldom(undefined, of(0.25, 0.5)),
  hold: of(1, 3),
  near: seldom(undefined, of({ low: 1.4, high: 2.6 }, { low: 2.1, high: 2.2 }, { low: 2.5, high: 9 }), 8),
  onlyDown: seldom(false, of(true), 8),
  retired: seldom(false, of(true), 20),
});

const wildPrice = fc.oneof(hundredths(1, 900), hundredths(1, 900), of(0.004, 1 / 3, 123456.78));
const wildGood = fc
  .record({
    start: wildPrice,
    low: fc.oneof(of(0), hundredths(0, 300), wildPrice),
    high: fc.oneof(hundredths(300, 900), wildPrice),
    isCost: fc.boolean(),
    tick: of(0.01, 0.01, 0.05, 0.0001, 1 / 3, 7),
    endings: seldom(undefined, of([0.49, 0.99], [0], [0.95]), 2),
    maxStep: seldom(undefined, of(0.001, 0.1, 2), 2),
    hold: of(1, 2, 1000),
    near: seldom(undefined, fc.record({ low: wildPrice, high: wildPrice })),
    onlyDown: seldom(false, of(true)),
    retired: seldom(false, of(true), 10),
  })
  .map(({ isCost, ...good }) => ({ ...good, unitCost: isCost ? good.low : 0 }));

function shops(goods: number, stores: number, isWild: boolean) {
  const lines = goods * stores;
  const all = [...Array(stores).keys()];
  const ratios = of([1, 1], [2, 2], [1.1, 1.9], [1, Infinity], [0, 1.5], [0.5, 2], [0.6, 1.3]);
  const ladder = fc
    .tuple(fc.nat(goods - 1), fc.nat(goods), isWild ? fc.oneof(ratios, list(hundredths(1, 300), 2)) : ratios)
    .map(([good, gap, [min, max]]) => ({ good, over: (good + 1 + (gap % (goods - 1))) % goods, min, max }));
  const layouts = [{}, { zones: [all] }, { zones: [all] }, { zones: [all.slice(1)], controls: [0] }];
  return fc
    .record({
      goods: list<object & { start: number }>(isWild ? wildGood : smallGood, goods),
      moved: list(seldom(0, isWild ? wildPrice : of(1, 1.5, 2, 2.5, 3, 2.2), 5), lines),
      pinned: list(seldom(0, of(1), 8), lines),
      changedIn: list(seldom(0, of(7, 8, 9), 2), lines),
      ladders: fc.array(ladder, { maxLength: goods + 1 }),
      layout: stores > 1 ? of(...layouts) : of({}),
      maxChanges: of(Infinity, 1, 2, 3),
      targets: list(isWild ? fc.oneof(wildPrice, of(NaN, 0, -1, Infinity)) : hundredths(60, 380), lines),
      weights: list(hundredths(10, 500), lines),
      stay: list(seldom(0, hundredths(0, 30), 1), lines),
    })
    .map(({ goods, moved, layout, targets, weights, stay, ...fields }) => {
      const prices = moved.map((price, line) => price || goods[Math.floor(line / stores)].start);
      const books = booksOf(goods, { ...fields, ...layout, prices, stores: all.map(String) });
      return { books, wishes: wishesOf(targets, weights, stay) };
    });
}

/** Every list of prices on the grids and within `max`. Leaving those gains nothing in a shop that can keep them. */
function* allPrices(books: Books, prices: number[] = []): Generator<number[]> {
  const line = prices.length;
  if (line === books.prices.length) return yield prices;
  const good = books.goods[Math.floor(line / books.stores.length)];
  const own = isFixed(books, line)
    ? [books.prices[line]]
    : HALVES.filter((price) => price <= good.high && onGrid(good, price));
  for (const price of own) yield* allPrices(books, [...prices, price]);
}

/** By rank: how often it is broken. A ladder counts once in a store, and `maxChanges` by the changes too many. */
function tally(books: Books, prices: ArrayLike<number>): number[] {
  const breaches = auditRules(books.prices, prices, books);
  const count = books.stores.length;
  return RANKS.map((rules) => {
    const lines = breaches.filter(({ rule }) => rules.includes(rule)).map(({ line }) => line);
    if (lines.length === 0) return 0;
    const stores = [...new Set(lines.map((line) => line % count))];
    if (rules[0] === 'maxChanges') return lines.length - stores.length * books.maxChanges;
    if (rules[0] !== 'ladders') return lines.length;
    return stores.flatMap((store) =>
      books.ladders.filter(
        (ladder) =>
          ladderFails(books, ladder, store, prices) &&
          [ladder.good, ladder.over].some((good) => !isFixed(books, good * count + store)),
      ),
    ).length;
  });
}

const compare = (a: number[], b: number[]): number => a.map((n, i) => n - b[i]).find((gap) => gap !== 0) ?? 0;
const sorted = (breaches: LineBreach[]): string[] =>
  breaches.map(({ line, rule }) => `${line} ${rule}`).sort();
const worstRank = (counts: number[]): number => counts.findIndex((count) => count > 0);
const ZONES = RANKS.findIndex(([rule]) => rule === 'zones');

it('chooses as a brute-force search does, in value and in what yields', () => {
  const seen = new Map<number, number>();
  const small = fc.oneof(shops(3, 1, false), shops(4, 1, false), shops(2, 2, false), shops(2, 2, false));
  const property = fc.property(
    fc.oneof({ arbitrary: small, weight: 30 }, { arbitrary: shops(3, 2, false), weight: 1 }),
    ({ books, wishes }) => {
      let best = { counts: RANKS.map(() => Infinity), value: -Infinity };
      for (const prices of allPrices(books)) {
        const [counts, value] = [tally(books, prices), totalValue(books, wishes, prices)];
        if ((compare(counts, best.counts) || best.value - value) < 0) best = { counts, value };
      }
      const { prices } = chooseWithinRules(books, wishes);
      const counts = tally(books, prices);
      const rank = worstRank(best.counts);
      // Where bounds hold no price of the grid, the choice leaves the grid, and this search cannot follow it.
      if (counts[ZONES - 1] > 0) return compare(counts, best.counts) < 0;
      seen.set(rank, (seen.get(rank) ?? 0) + 1);
      expect(worstRank(counts)).toBe(rank);
      if (rank < 0 || rank > ZONES) expect(counts).toEqual(best.counts);
      // Breaches of the last two ranks have no size to trade against value.
      if (rank < 0 || rank >= RANKS.length - 2)
        expect(totalValue(books, wishes, prices)).toBeCloseTo(best.value, 9);
    },
  );
  fc.assert(property, { seed: SEED, numRuns: sample(600, 1200) });
  expect(seen.get(-1)).toBeGreaterThan(200);
  for (let rank = ZONES; rank < RANKS.length; rank++)
    expect(seen.get(rank), RANKS[rank][0]).toBeGreaterThan(3);
});

it('lists exactly the rules that it breaks, however hostile the books', () => {
  const seen = new Set<string>();
  const property = fc.property(
    fc.oneof(shops(2, 1, true), shops(5, 3, true), shops(8, 6, true)),
    ({ books, wishes }) => {
      const { prices, yielded } = chooseWithinRules(books, wishes);
      expect(sorted(yielded)).toEqual(sorted(auditRules(books.prices, prices, books)));
      for (const { rule } of yielded) seen.add(rule);
    },
  );
  fc.assert(property, { seed: SEED, numRuns: sample(100, 300) });
  expect([...seen].sort()).toEqual(RANKS.slice(1).flat().sort());
});

it('finds prices that keep ties and cycles when there are too many to try', () => {
  const goods = 6;
  const ladder = fc.tuple(fc.nat(goods - 1), fc.nat(goods - 1), of(1, 1.001, 1.2));
  // The ladders are built around hidden prices, so they can all be kept.
  const hidden = list(of(100, 110, 125, 240, 300, 399), goods);
  const property = fc.property(
    hidden,
    fc.array(ladder, { minLength: 3, maxLength: 9 }),
    list(hundredths(100, 900_000), goods),
    (prices, pairs, targets) => {
      const ladders = pairs.map(([good, over, play]) => {
        const ratio = prices[good] / prices[over];
        return { good, over, min: ratio / play, max: ratio * play };
      });
      const books = booksOf(
        prices.map(() => ({ start: 77.77, high: 10_000 })),
        { ladders },
      );
      expect(auditRules(books.prices, chooseWithinRules(books, wishesOf(targets)).prices, books)).toEqual([]);
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 100 });
});
