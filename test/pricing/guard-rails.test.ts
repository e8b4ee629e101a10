import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError, learn } from 'watch-and-learn';
import { BUILT_IN } from '../../src/simulate/built-in.js';
import { playOut } from '../support/runs.js';
import { noisySales, randomShop } from '../support/shops.js';
import { sample } from '../support/thorough.js';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const wild = fc.oneof(fc.constantFrom(0, 1, 1e-300, 1e30), between(0, 100), between(0, 1e30), fc.nat(5));
const three = (arbitrary) => fc.array(arbitrary, { minLength: 3, maxLength: 3 });

const entry = fc.record({
  start: between(1, 10),
  min: fc.oneof(fc.constant(0), between(0, 1)),
  max: between(10, 100),
  maxStep: maybe(between(0.01, 2)),
  tick: maybe(fc.constantFrom(0.01, 0.05, 0.25, 1)),
  cost: maybe(between(0.01, 3)),
});
const answer = fc.record({
  amounts: three(wild),
  profit: between(-1e30, 1e30),
  used: fc.option(three(wild), { nil: undefined, freq: 2 }),
  soldOut: fc.option(three(fc.boolean()), { nil: undefined, freq: 2 }),
  skip: fc.nat(9).map((roll) => roll === 0),
  plain: fc.nat(3).map((roll) => roll > 0),
});

describe('whatever is observed', () => {
  it.each([
    ['pricing', false],
    ['pricing', true],
    ['contract', false],
    ['contract', true],
  ])('%s keeps to its rails when noisy is %s', (kind, noisy) => {
    const [list, field] = kind === 'pricing' ? ['goods', 'prices'] : ['tasks', 'rates'];
    const property = fc.property(
      fc.array(entry, { minLength: 1, maxLength: 3 }),
      fc.array(answer, { minLength: 14, maxLength: 14 }),
      (entries, answers) => {
        const named = entries.map(({ cost, ...rest }, i) => ({
          name: `g${i}`,
          ...rest,
          ...(kind === 'pricing' ? { unitCost: cost } : { value: cost ?? 9 }),
        }));
        let leader;
        try {
          leader = learn({ kind, noisy, maxRounds: answers.length, [list]: named });
        } catch (error) {
          fc.pre(!(error instanceof InputError));
          throw error;
        }
        const floorOf = ({ min, unitCost = 0 }) => Math.max(min, unitCost);
        const check = (action, last) =>
          named.forEach((rule, i) => {
            expect(action[i]).toBeGreaterThanOrEqual(floorOf(rule) - 1e-9);
            expect(action[i]).toBeLessThanOrEqual(rule.max + 1e-9);
            if (rule.tick) expect(action[i] / rule.tick).toBeCloseTo(Math.round(action[i] / rule.tick), 6);
            if (last && rule.maxStep)
              expect(Math.abs(action[i] - last[i])).toBeLessThanOrEqual(rule.maxStep * last[i] + 1e-8);
          });
        let last = named.map(({ start }) => start);
        const { result } = playOut(leader, (message) => {
          check(message[field], last);
          const { amounts, profit, used, soldOut, skip, plain } = answers[message.round - 1];
          const cut = (values) => values?.slice(0, entries.length);
          const override = plain || skip ? undefined : cut(used);
          // An override may lie where no step can keep to the bounds.
          last = override ? undefined : message[field];
          return skip
            ? { skip }
            : {
                quantities: cut(amounts),
                output: cut(amounts),
                profit,
                [field]: override,
                soldOut: plain ? undefined : cut(soldOut),
              };
        });
        check(result[field]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: sample(40, 120) });
  });

  it.each([
    [false, true],
    [true, true],
    [false, false],
    [true, false],
  ])('tolls keep to their caps when noisy is %s and times is %s', (noisy, timed) => {
    const five = fc.array(wild, { minLength: 5, maxLength: 5 });
    const property = fc.property(
      five,
      fc.array(fc.tuple(five, five, wild), { minLength: 8, maxLength: 8 }),
      (caps, answers) => {
        const { problem } = BUILT_IN.get('braess')();
        const leader = learn({
          ...problem,
          noisy,
          maxRounds: 8,
          links: problem.links.map((link, i) => ({ ...link, max: caps[i] })),
        });
        const { actions, result } = playOut(leader, ({ round }) => {
          const [flows, times, totalTime] = answers[round - 1];
          return { flows, totalTime, times: timed ? times : undefined };
        });
        for (const { tolls } of [...actions, result])
          expect(tolls.every((toll, i) => toll >= 0 && toll <= caps[i])).toBe(true);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

it('with noise, units and the order of the goods change nothing', () => {
  const property = fc.property(
    fc.nat(1000),
    three(between(-6, 6)),
    fc.constantFrom('known', 'unknown'),
    (seed, powers, costs) => {
      const shop = randomShop('logit', 3, { seed, costs });
      const problem = { ...shop.problem, noisy: true, maxRounds: 25 };
      const units = powers.map((power) => 10 ** power);
      const goods = problem.goods.map((good, i) =>
        Object.fromEntries(
          Object.entries(good).map(([key, value]) => [key, key === 'name' ? value : value * units[i]]),
        ),
      );
      const plainPrices = (prices) => prices.toReversed().map((price, i) => price / units[i]);
      const [first, second] = [1, 1].map(() => noisySales(shop, 0.1, seed));
      const plain = playOut(learn(problem), ({ prices }) => first(prices)).result;
      const changed = playOut(learn({ ...problem, goods: goods.toReversed() }), ({ prices }) => {
        const { quantities, profit } = second(plainPrices(prices));
        return { profit, quantities: quantities.map((sold, i) => sold / units[i]).toReversed() };
      }).result;
      plainPrices(changed.prices).forEach((price, i) => expect(price / plain.prices[i]).toBeCloseTo(1, 2));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 10 });
});

describe.each([false, true])('when noisy is %s', (noisy) => {
  const shop = randomShop('logit', 3, { costs: 'known' });
  const sales = () => noisySales(shop, noisy ? 0.03 : 0, 1);
  const problem = { ...shop.problem, noisy, maxRounds: 100 };

  it('it still learns on a grid, in small steps', () => {
    const sell = sales();
    const goods = problem.goods.map((good) => ({ ...good, tick: 0.05, maxStep: 0.05 }));
    expect(
      shop.gap(playOut(learn({ ...problem, goods }), ({ prices }) => sell(prices)).result.prices),
    ).toBeLessThan(0.05);
  });

  it('it learns from the prices really used, and through lost rounds', () => {
    const sell = sales();
    const { result } = playOut(learn(problem), ({ prices, round }) => {
      const used = round % 3 === 0 ? prices.map((price) => 0.7 * price) : prices;
      return round % 5 === 0 ? { skip: true } : { ...sell(used), prices: used };
    });
    expect(shop.gap(result.prices)).toBeLessThan(0.05);
  });
});

describe('the floor at unit cost', () => {
  const good = { name: 'bait', start: 1, min: 0.5, max: 4, unitCost: 2 };
  const firstPrice = (problem) =>
    playOut(learn({ kind: 'pricing', maxRounds: 1, ...problem }), () => ({ quantities: [1] })).actions[0]
      .prices[0];

  it('holds from the first round, unless it is lifted', () => {
    expect(firstPrice({ goods: [good] })).toBe(2);
    expect(firstPrice({ goods: [good], allowBelowCost: true })).toBe(1);
    expect(firstPrice({ goods: [{ ...good, allowBelowCost: true }] })).toBe(1);
  });

  it.each([
    [{ unitCost: 5 }, 'unitCost 5 is above max 4'],
    [{ tick: 5 }, 'no multiple of tick 5 lies between 2 and 4'],
    [{ maxStep: 0.1 }, 'no allowed value is within maxStep 0.1 of start 1'],
  ])('refuses %j, which leaves no price', (rules, message) => {
    expect(() => firstPrice({ goods: [{ ...good, ...rules }] })).toThrow(message);
  });
});
