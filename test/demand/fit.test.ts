import { describe, expect, it } from 'vitest';
import { DemandModel } from '../../src/demand/demand-model.js';
import type { Panel } from '../../src/demand/panel.js';
import { stepsOf } from '../../src/demand/steps.js';
import { salesUnder, stockLimitOf } from '../../src/demand/stock-limit.js';
import { gaussians, seeded } from '../../src/math/random.js';
import { mean, tabulate } from '../../src/math/vector.js';
import {
  type Recipe,
  START,
  demandOf,
  elasticityOf,
  expectNear,
  fitted,
  intervalOf,
  panelOf,
  wiggle,
} from '../support/panels.js';

describe('levels', () => {
  it('follow a drift to where it stands now', () => {
    const drift = (t: number, good: number) => ((good % 2 === 0 ? 0.6 : -0.6) * t) / 149;
    const model = fitted({ effect: ({ t, good, move }) => -2 * move + drift(t, good) });
    for (const good of [0, 1]) expectNear(Math.log(demandOf(model, { good }) / 100), drift(149, good), 0.06);
    expect(model.fit.levels.jumps.size).toBe(0);
  });

  it('jump where one good does, and nowhere else', () => {
    const model = fitted({ effect: ({ t, good, move }) => -2 * move + (good === 1 && t >= 100 ? 0.7 : 0) });
    expect([...model.fit.levels.jumps]).toEqual([150 + 100]);
    expectNear(Math.log(demandOf(model, { good: 1 }) / 100), 0.7, 0.05);
    expectNear(elasticityOf(model, { good: 1 }), -2, 0.15);
  });

  it('are not moved by one bulk order', () => {
    const model = fitted({
      noise: 'counts',
      effect: ({ t, good, move }) => -2 * move + (good === 0 && t === 147 ? 3 : 0),
    });
    expectNear(demandOf(model), 100, 10);
  });
});

describe('pooling', () => {
  const byGroup = ({ good, move }) => (good < 6 ? -1.3 : -4) * move;
  const twoGroups = { goods: 12, groupSize: 6, effect: byGroup };
  const tested = ({ t, good }) => wiggle(0.2, 'test', t, good);

  it("gives a good whose price never moved its group's elasticity, with more doubt", () => {
    const model = fitted({ ...twoGroups, move: (place) => (place.good % 6 === 0 ? 0 : tested(place)) });
    expectNear(elasticityOf(model, { good: 0 }), -1.3, 0.3);
    expectNear(elasticityOf(model, { good: 6 }), -4, 0.3);
    const [still, moved] = [0, 1].map((good) => intervalOf(model, { good }));
    expect(still.high - still.low).toBeGreaterThan(moved.high - moved.low);
  });

  it('lets one odd good stand apart', () => {
    const model = fitted({ goods: 12, effect: ({ good, move }) => (good === 0 ? -5 : -2) * move });
    expectNear(elasticityOf(model, { good: 0 }), -5, 0.2);
    expectNear(elasticityOf(model, { good: 1 }), -2, 0.1);
  });

  it('starts a new good from its group', () => {
    const model = fitted({
      ...twoGroups,
      effect: (now) => byGroup(now) + (now.good < 6 ? 0 : -2),
      move: (place) => (place.good % 6 === 0 ? NaN : tested(place)),
    });
    expectNear(elasticityOf(model, { good: 0 }), -1.3, 0.3);
    expectNear(elasticityOf(model, { good: 6 }), -4, 0.3);
    expectNear(Math.log(demandOf(model, { good: 0 }) / 100), 0, 0.25);
    expectNear(Math.log(demandOf(model, { good: 6 }) / 100), -2, 0.25);
  });

  it('tells a store what the others have learned of each good', () => {
    const model = fitted({
      goods: 2,
      stores: 4,
      move: ({ t, good, store }) => (store === 0 ? 0 : wiggle(0.2, t, good, store)),
      effect: ({ good, move }) => [-1.3, -4][good] * move,
    });
    expectNear(elasticityOf(model, { good: 0 }), -1.3, 0.2);
    expectNear(elasticityOf(model, { good: 1 }), -4, 0.2);
  });

  it('lets stores differ where the sales show it', () => {
    const model = fitted({ stores: 3, effect: ({ store, move }) => (-1.5 - store / 2) * move });
    for (const store of [0, 1, 2]) expectNear(elasticityOf(model, { store }), -1.5 - store / 2, 0.15);
  });
});

describe('zeros', () => {
  it('count as sales of 0, in goods that sell on a minority of days', () => {
    // With so few sales, carry-over would leave the lasting effect to the prior.
    const model = fitted(
      { goods: 40, rounds: 200, rate: 0.5, noise: 'counts', effect: ({ move }) => -1.5 * move },
      'stocking up',
      'resentment',
    );
    expectNear(mean(tabulate(40, (good) => elasticityOf(model, { good }))), -1.5, 0.4);
    expectNear(mean(tabulate(40, (good) => demandOf(model, { good }))), 0.5, 0.06);
  });

  it('leave a good that never sold with a small demand, and the others unharmed', () => {
    const model = fitted({
      noise: 'counts',
      effect: ({ good, move }) => (good === 0 ? -Infinity : -2 * move),
    });
    expect(demandOf(model)).toBeGreaterThan(0);
    expect(demandOf(model)).toBeLessThan(0.02);
    expectNear(elasticityOf(model, { good: 1 }), -2, 0.3);
  });
});

describe('sell-outs', () => {
  const scarce: Recipe = { noise: 'counts', rate: 40, stock: 42, effect: ({ move }) => -3 * move };

  it('are read as a floor under demand', () => {
    const panel = panelOf(scarce);
    const unflagged: Panel = {
      ...panel,
      read(line, into) {
        panel.read(line, into);
        into.soldOut.fill(0);
      },
    };
    const [told, untold] = [panel, unflagged].map((each) => new DemandModel(each));
    expectNear(mean(tabulate(4, (good) => elasticityOf(told, { good }))), -3, 0.35);
    expectNear(demandOf(told), 40, 3);
    expect(elasticityOf(untold)).toBeGreaterThan(-2.2);
  });

  it('cap the sales expected of a cut, and not the demand', () => {
    const model = fitted(scarce);
    const { demand, sold } = model.steady(model.cells.groups[0].aisles[0]).at([0.8 * START]);
    expect(demand[0]).toBeGreaterThan(65);
    expectNear(sold[0], 42, 0.5);
  });

  it('point to a limit only once they recur, and less so when it is beaten', () => {
    const limitOf = (sold: number[], soldOut: number[]) =>
      stockLimitOf({
        prices: new Float64Array(sold.length),
        sold: Float64Array.from(sold),
        soldOut: Uint8Array.from(soldOut),
      });
    expect(limitOf([9, 5, 9, 7], [1, 0, 1, 0])).toBeUndefined();
    expect(limitOf([9, 5, 9, 9], [1, 0, 1, 1])).toEqual({ units: 9, chance: 1, rounds: 1 });
    expect(limitOf([9, 12, 9, 9], [1, 0, 1, 1])).toEqual({ units: 9, chance: 0.75, rounds: 1 });
  });

  it.each([
    [20, 0.3, 1],
    [35, 0.1, 1],
    [60, 0.5, 0.6],
  ])('leave the sales of a simulation: mean %d, sd %d, chance %d', (average, sd, chance) => {
    const factors = gaussians(seeded('limit'), 50_000).map((z) => Math.exp(sd * z - (sd * sd) / 2));
    const simulated = (level: number) =>
      mean(factors.map((factor) => chance * Math.min(level * factor, 35) + (1 - chance) * level * factor));
    const { sales, slope } = salesUnder({ units: 35, chance }, average, sd);
    expectNear(sales, simulated(average), 0.2);
    expectNear(slope, (simulated(average * 1.001) - simulated(average / 1.001)) / 0.002, 0.3);
  });
});

describe('the steps of a large panel', () => {
  const small = panelOf({ goods: 1, rounds: 364, effect: () => 0 });
  const spans = (stores: number) => stepsOf({ ...small, stores }).map(({ first, end }) => end - first);

  it('grow from rounds to weeks to fortnights, and then only the latest are kept', () => {
    expect(spans(50)).toEqual(tabulate(364, () => 1));
    expect(spans(100)).toEqual(tabulate(52, () => 7));
    expect(spans(4000)).toEqual(tabulate(52, () => 7));
    expect(spans(8000)).toEqual(tabulate(26, () => 14));
    const latest = stepsOf({ ...small, stores: 1e6 });
    expect(latest.length).toBeLessThan(26);
    expect(latest.at(-1)).toEqual({ first: 350, end: 364, time: 356.5 });
  });

  it('hold the means of their rounds, and still show the elasticity', () => {
    const move = (t: number, good: number) => wiggle(0.15, good, Math.floor(t / 24));
    const moves = tabulate(70, (good) => tabulate(360, (day) => move(24 * day, good)));
    const panel = panelOf({
      goods: 50,
      rounds: 24 * 360,
      occasion: (t) => ({ time: t / 24, hour: t % 24 }),
      move: ({ t, good }) => moves[good][Math.floor(t / 24)],
      effect: ({ t, move }) => -1.5 * move + Math.log(t % 24 < 12 ? 0.5 : 1.5),
      noise: 0.1,
    });
    const model = new DemandModel(panel);
    const { cells } = model;
    const day = cells.steps.findIndex(({ first }) => first === 24);
    expect([cells.steps.length < 400, cells.counts[day]]).toEqual([true, 24]);
    expectNear(Math.log(cells.sold[day] / 100), -1.5 * moves[0][1], 0.07);
    expectNear(elasticityOf(model), -1.5, 0.1);
    expectNear(demandOf(model), 100, 3);
  });
});
