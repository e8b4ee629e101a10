import { describe, expect, it } from 'vitest';
import type { DemandModel } from '../../src/demand/demand-model.js';
import { gaussian, seeded } from '../../src/math/random.js';
import { mean, sum, tabulate } from '../../src/math/vector.js';
import {
  type Recipe,
  START,
  demandOf,
  elasticityOf,
  expectNear,
  fitted,
  intervalOf,
  panelOf,
  termsOf,
  wiggle,
} from '../support/panels.js';

/** The model's error is within `tolerance` with the term, and at least twice that without it. */
function expectNeeded(
  term: string,
  recipe: Recipe,
  errorOf: (model: DemandModel) => number,
  tolerance: number,
  alsoWithout: string[] = [],
) {
  const [withIt, without] = [[], [term]].map((names) =>
    Math.abs(errorOf(fitted(recipe, ...names, ...alsoWithout))),
  );
  const both = `${withIt} with ${term}, ${without} without`;
  expect(withIt, both).toBeLessThan(tolerance);
  expect(without, both).toBeGreaterThan(2 * tolerance);
}

/** The root mean square error of the log sales forecast for a panel's unseen rounds. */
const forecastError = (recipe: Recipe) => (model: DemandModel) => {
  const rounds = model.cells.panel.occasions.length;
  const truth = {
    prices: new Float64Array(rounds),
    sold: new Float64Array(rounds),
    soldOut: new Uint8Array(rounds),
  };
  const exact = panelOf({ ...recipe, noise: 0, unseen: 0 });
  const squares = exact.goods.flatMap((_, good) => {
    exact.read(good, truth);
    return model
      .forecast(good)
      .map((log, k) => (log - Math.log(truth.sold[rounds - recipe.unseen + k])) ** 2);
  });
  return Math.sqrt(mean(squares));
};

const expectForecastNeeds = (term: string, recipe: Recipe, tolerance: number) =>
  expectNeeded(term, recipe, forecastError(recipe), tolerance);

describe('the own price', () => {
  it("finds each good's elasticity", () => {
    const truths = [-1.2, -2, -3, -4];
    const worst = (model: DemandModel) =>
      Math.max(...truths.map((truth, good) => Math.abs(elasticityOf(model, { good }) - truth)));
    expectNeeded('own price', { effect: ({ good, move }) => truths[good] * move }, worst, 0.2);
  });

  it.each([
    ['a constant elasticity', (move: number) => -2 * move, () => -2],
    ['an exponential', (move: number) => -2 * Math.expm1(move), (move: number) => -2 * Math.exp(move)],
  ])('learns the shape of %s', (_, curve, slope) => {
    const model = fitted({ effect: ({ move }) => curve(move), noise: 0.01 });
    for (const move of [-0.2, 0.2]) expectNear(elasticityOf(model, { move }), slope(move), 0.12);
  });

  it('takes a thin margin for a sign of elastic demand, until prices have moved', () => {
    const guess = (unitCost: number, move?: () => number) =>
      elasticityOf(fitted({ unitCost, move, effect: ({ move }) => -3 * move }));
    // Lerner's rule gives −5 and −1.25.
    expect(guess(8, () => 0)).toBeLessThan(-4);
    expect(guess(2, () => 0)).toBeGreaterThan(-2);
    for (const unitCost of [2, 8]) expectNear(guess(unitCost), -3, 0.15);
  });

  it("finds that an agent's output rises with the rate", () => {
    const recipe: Recipe = { follower: 'agent', effect: ({ move }) => 0.5 * move };
    expectNeeded('own price', recipe, (model) => elasticityOf(model) - 0.5, 0.1);
  });
});

describe('substitution', () => {
  it("recaptures a nested logit's lost sales, and so knows what a retired good leaves to the rest", () => {
    const effect = ({ move, moves }) => -3 * move - 0.6 * Math.log(mean(moves.map((x) => Math.exp(-3 * x))));
    const lift = (model: DemandModel) =>
      model.steady(model.cells.groups[0].aisles[0]).at([START, START, NaN]).demand[0] / demandOf(model);
    expectNeeded('recapture', { goods: 3, groupSize: 3, effect }, (model) => lift(model) - 1.5 ** 0.6, 0.06);
  });

  const sizes = [2, 0, -1, -1];
  const shares = sizes.map((size) => Math.exp(size) / sum(sizes.map(Math.exp)));
  const buyer = { follower: 'buyer', groupSize: 4 } as const;

  it("weighs a CES buyer's prices by spending, in the price index", () => {
    const effect = ({ good, move, moves }) =>
      sizes[good] - 3 * move - 0.75 * Math.log(sum(moves.map((x, j) => shares[j] * Math.exp(-2 * x))));
    const error = (model: DemandModel) => elasticityOf(model, { good: 1, priceOf: 0 }) - 1.5 * shares[0];
    expectNeeded('price index', { ...buyer, effect }, error, 0.12, ['pairs']);
  });

  it("lets a small good's price count as much as a large one's, in the mean move", () => {
    const effect = ({ good, move, moves }) => sizes[good % 4] - 3 * move + 3 * mean(moves);
    const error = (model: DemandModel) => elasticityOf(model, { good: 1, priceOf: 3 }) - 0.25;
    expectNeeded('mean move', { ...buyer, goods: 12, groupSize: 12, effect }, error, 0.06, ['pairs']);
  });

  it('finds one pair of close rivals', () => {
    const effect = ({ good, move, moves }) => -2 * move + (good === 0 ? moves[1] : 0);
    const error = (model: DemandModel) =>
      elasticityOf(model, { priceOf: 1 }) - elasticityOf(model, { priceOf: 2 }) - 1;
    expectNeeded('pairs', { ...buyer, effect }, error, 0.15);
  });

  it("learns that a linear demand's effects add, by its straightness", () => {
    const effect = ({ good, move, moves }) =>
      Math.log(1 - 2.5 * Math.expm1(move) + (good === 0 ? 1 : 0.3) * Math.expm1(moves[(good + 1) % 4]));
    const recipe: Recipe = { ...buyer, effect, noise: 0.01 };
    // What a rival's rise adds is the same at a low price of one's own as at a high one.
    const error = (model: DemandModel) => {
      const steady = model.steady(model.cells.groups[0].aisles[0]);
      const added = (own: number) =>
        steady.at([own, 11, START, START]).demand[0] - steady.at([own, 9, START, START]).demand[0];
      return Math.log(added(9) / added(11));
    };
    expectNeeded('straightness', recipe, error, 0.1);
  });
});

describe('carry-over', () => {
  const move = ({ t, good }) => wiggle(0.12, 'spell', good, Math.floor((t + 3 * good) / 10));
  /** How far a price stands above an average of the earlier ones, which forgets a quarter each day. */
  const gap = ({ t, good }) => {
    let remembered = move({ t: 0, good });
    for (let day = Math.max(0, t - 30); day < t; day++)
      remembered += (move({ t: day, good }) - remembered) / 4;
    return move({ t, good }) - remembered;
  };
  const stocking: Recipe = {
    rounds: 200,
    move,
    effect: (now) => -1.5 * now.move + Math.log(1 - 2 * gap(now)),
  };

  it('does not take stocking up for a lasting elasticity', () => {
    expectNeeded('stocking up', stocking, (model) => elasticityOf(model) + 1.5, 0.25, ['resentment']);
  });

  it('learns that a rise is resented more than a cut is liked', () => {
    const effect = (now) => -1.5 * now.move - 3 * Math.max(0, gap(now));
    expectForecastNeeds('resentment', { rounds: 200, unseen: 40, move, effect, noise: 0.02 }, 0.014);
  });

  it('is kept for a buyer only where the sales show it', () => {
    const buyer = { ...stocking, follower: 'buyer' } as const;
    expect(termsOf(fitted(buyer))).toContain('stocking up');
    const forgetful = termsOf(fitted({ ...buyer, effect: ({ move }) => -1.5 * move }));
    expect(forgetful).not.toContain('stocking up');
    expect(forgetful).not.toContain('resentment');
  });
});

describe('the calendar', () => {
  it.each(['customers', 'buyer'] as const)('learns the weekdays of %s', (follower) => {
    const week = [-0.3, -0.2, -0.1, 0, 0.2, 0.5, -0.1];
    const effect = ({ t, move }) => -2 * move + week[t % 7];
    expectForecastNeeds(
      'weekday',
      { follower, unseen: 14, occasion: (t) => ({ weekday: t % 7 }), effect },
      0.04,
    );
  });

  it('learns the hours', () => {
    const occasion = (t: number) => ({ time: t / 24, hour: t % 24 });
    const effect = ({ t, move }) => -2 * move + ([8, 12, 13].includes(t % 24) ? 0.6 : 0);
    expectForecastNeeds('hour', { rounds: 240, unseen: 24, occasion, effect }, 0.04);
  });

  it('learns the season', () => {
    const occasion = (t: number) => ({ season: (t % 52) / 52 });
    const effect = ({ t, move }) => -2 * move + 0.4 * Math.sin((2 * Math.PI * t) / 52 + 1);
    expectForecastNeeds('season', { rounds: 180, unseen: 26, occasion, effect }, 0.05);
  });
});

describe('context', () => {
  it('learns a number that moves groups in opposite ways, despite gaps in its reports', () => {
    const heat = (t: number) => 20 + wiggle(10, 'heat', t);
    const context = [{ shared: true, valueAt: (t: number) => (t < 100 && t % 9 === 0 ? NaN : heat(t)) }];
    const effect = ({ t, good, move }) => -2 * move + (good < 2 ? 0.04 : -0.03) * (heat(t) - 20);
    expectForecastNeeds('context', { unseen: 20, context, effect }, 0.04);
  });

  it('learns each value of a text', () => {
    const lifts = [0, -0.4, 0.3];
    const sky = (t: number) => Math.floor(1.5 + wiggle(1.5, 'sky', t));
    const context = lifts.map((_, k) => ({ shared: true, valueAt: (t: number) => Number(sky(t) === k) }));
    expectForecastNeeds(
      'context',
      { unseen: 20, context, effect: ({ t, move }) => -2 * move + lifts[sky(t)] },
      0.04,
    );
  });

  it("does not take a good's display for the effect of the cut that came with it", () => {
    const shown = (t: number, good: number) => Number(wiggle(1, 'display', t, good) > 0.4);
    const recipe: Recipe = {
      context: [{ shared: false, valueAt: shown }],
      move: ({ t, good }) => wiggle(0.1, 'price', t, good) - 0.15 * shown(t, good),
      effect: ({ t, good, move }) => -2 * move + 0.5 * shown(t, good),
    };
    expectNeeded('context', recipe, (model) => elasticityOf(model) + 2, 0.25);
  });
});

describe('elasticities that change', () => {
  it('follows a slow change, by aging', () => {
    const recipe: Recipe = { rounds: 300, effect: ({ t, move }) => (-2 - t / 300) * move };
    expectNeeded('aging', recipe, (model) => elasticityOf(model) + 3, 0.15, ['change']);
  });

  const sudden: Recipe = { follower: 'buyer', effect: ({ t, move }) => (t < 120 ? -1.5 : -3) * move };

  it('follows a sudden change', () => {
    expectNeeded('change', sudden, (model) => elasticityOf(model) + 3, 0.2);
  });

  it('dates a change, and finds none in steady demand', () => {
    expectNear(fitted(sudden).fit.era, 120, 3);
    expect(termsOf(fitted({ ...sudden, effect: ({ move }) => -3 * move }))).not.toContain('change');
  });
});

describe('coincidence', () => {
  // All prices move as one, so a busy day looks just like a good price, however many goods there are.
  // Carry-over is left out, since the standard error below is that of a regression on the price alone.
  it('keeps intervals honest when traffic may have followed a common move', () => {
    const intervals = tabulate(20, (seed) =>
      intervalOf(
        fitted(
          {
            follower: 'buyer',
            goods: 12,
            rounds: 40,
            seed,
            move: ({ t }) => wiggle(0.1, 'all', seed, t),
            effect: ({ t, move }) => -2 * move + 0.15 * gaussian(seeded('traffic', seed, t)),
          },
          'stocking up',
          'resentment',
        ),
      ),
    );
    expect(intervals.filter(({ low, high }) => low < -2 && -2 < high).length).toBeGreaterThanOrEqual(15);
    // Least squares on the shop's daily totals.
    const standardError = 0.15 / ((0.1 / Math.sqrt(3)) * Math.sqrt(40));
    const claimed = mean(intervals.map(({ low, high }) => (high - low) / (2 * 1.645)));
    expectNear(claimed / standardError, 1, 0.35);
  });
});

it('does not credit steady growth to prices that have been creeping up', () => {
  const move = ({ t, good }) => t / 300 + wiggle(0.01, 'creep', t, good);
  const recipe: Recipe = { move, rounds: 90, noise: 0.1, effect: ({ move, t }) => -2 * move + 0.02 * t };
  expectNeeded('trend', recipe, (model) => elasticityOf(model) + 2, 0.4);
});
