import { describe, expect, it } from 'vitest';
import { sum } from '../../src/math/vector.js';
import { controlGain } from '../../src/shop/gain/control-gain.js';
import { type Day, exponential, goodsOf, trade } from '../support/small-shop.js';

const gainOf = ({ profits }) => sum(profits) - profits.length * profits[0];

describe('the proof', () => {
  it('finds the gain and the elasticities', () => {
    const run = trade({ goods: goodsOf(6) }, 90, exponential(1, 200));
    const { gain, elasticities } = run.result;
    expect(Math.abs(gain.estimate - gainOf(run))).toBeLessThan(gain.high - gain.low);
    expect(gain.high - gain.estimate).toBeLessThan(gainOf(run));
    expect(gain.since).toBe(1);
    elasticities.forEach(({ elasticity: { estimate, low, high } }, good) => {
      expect(Math.abs(estimate + run.paths.at(-1)[0][good] / 10)).toBeLessThan(high - low);
      expect(high - low).toBeLessThan(1.2);
    });
  });

  it('owns up to what its tests cost a shop that was right', () => {
    const run = trade(
      { goods: goodsOf(6).map((good) => ({ ...good, group: good.name })) },
      28,
      exponential(2, 2000),
    );
    expect(gainOf(run)).toBeLessThan(0);
    expect(run.result.gain.estimate).toBeLessThan(gainOf(run) / 2);
  });

  it('proves a better mix, and no gain from the level alone', () => {
    const goods = goodsOf(6).map((good) => ({ ...good, group: good.name }));
    const mixed = trade({ goods }, 120, (day) => exponential(day.good % 2 ? 1.3 : 3.5, 500)(day));
    expect(mixed.result.gain.low).toSatisfy((low) => low > 0 && low < gainOf(mixed));
    const { gain } = trade({ goods }, 120, exponential(1, 500)).result;
    expect(gain.fromLevel).toBeGreaterThan(0.9 * gain.estimate);
    expect(gain.low).toBeLessThanOrEqual(Math.min(0, gain.fromMix.low));
    expect(gain.estimate).toBeCloseTo(gain.fromLevel + gain.fromMix.estimate);
  });

  it('claims nothing before a price has moved', () => {
    const { gain, elasticities } = trade({ goods: goodsOf(2) }, 1, exponential(2)).result;
    expect(gain).toMatchObject({ estimate: 0, low: 0, high: 0, since: 1, fromLevel: 0 });
    expect(elasticities.map(({ elasticity }) => elasticity)).toEqual([null, null]);
  });

  it('leaves control stores alone, and measures the gain by them through a boom', () => {
    const boom = (day: number) => (day > 40 ? 1.5 : 1);
    const demand = (day: Day) => boom(day.day) * exponential(1, 200)(day);
    const run = trade({ stores: ['a', 'b', 'c'], controls: ['c'], goods: goodsOf(4) }, 80, demand);
    const truth = sum(run.profits.map((profit, k) => profit - boom(k + 1) * run.profits[0]));
    const { estimate, low, high } = run.result.controlGain;
    expect(run.changes.filter(({ store }) => store === 'c')).toEqual([]);
    expect(Math.abs(estimate - truth)).toBeLessThan(high - low);
    expect(high - low).toBeLessThan(truth);
    expect(run.result.gain.low).toBeGreaterThan(Math.max(0, run.result.gain.fromMix.low));
    expect(run.result.gain.low).toBeLessThanOrEqual(low);
  });
});

it('does not count as a gain what a control store loses by selling below cost', () => {
  const rounds = Array.from({ length: 20 }, (_, k) => ({
    round: k + 1,
    acted: true,
    open: [true, true],
    sold: Float32Array.of(10, 10),
    ...(k < 10
      ? { paid: Float32Array.of(5, 5), shelf: Float32Array.of(5, 5), unitCosts: Float64Array.of(3) }
      : { paid: Float32Array.of(7, 5), shelf: Float32Array.of(7, 5), unitCosts: Float64Array.of(6) }),
  }));
  const goods = [
    { start: 5, low: 6, tax: 0 },
    { start: 4, low: 1, tax: 0 },
  ];
  // A second good keeps the control's profit above 0.
  const twoGoods = rounds.map((round) => ({
    ...round,
    sold: Float32Array.of(...round.sold, 10, 10),
    paid: Float32Array.of(...round.paid, 4, 4),
    shelf: Float32Array.of(...round.shelf, 4, 4),
    unitCosts: Float64Array.of(...round.unitCosts, 1),
  }));
  const books = {
    goods,
    stores: ['a', 'b'],
    controls: [1],
    starts: [5, 5, 4, 4],
    period: 'day',
    rounds: twoGoods,
  };
  expect(controlGain(books).estimate).toBeCloseTo(10 * 10 * (7 - 6));
});
