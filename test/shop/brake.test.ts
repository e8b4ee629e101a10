import { describe, expect, it } from 'vitest';
import { mean, sum, tabulate } from '../../src/math/vector.js';
import { Evidence } from '../../src/shop/gain/gain.js';
import { isBraking, judge, moveShareOf, releasedIn } from '../../src/shop/policy/brake.js';
import { assuming, pairOf, tested } from '../support/pairs.js';
import { type Day, exponential, goodsOf, trade } from '../support/small-shop.js';

const gainOf = ({ profits }) => sum(profits) - profits.length * profits[0];

it.each([
  [[], 0, 1],
  [[400], 414, 0.5],
  [[300, 400], 428, 0.25],
  [[100, 400], 428, 0.5],
  [[35, 400], 414, 0.5],
  [[36, 218, 219, 400], 512, 0.25],
])('after brakes in %j, rests until round %d and dares %d of a move', (brakedIn, round, share) => {
  const books = { brakedIn, round: 401, period: 'day', controls: [1] } as never;
  expect([releasedIn(books), moveShareOf(books)]).toEqual([round, share]);
  expect(moveShareOf({ brakedIn, round: 401, period: 'day', controls: [] } as never)).toBe(
    Math.min(1, 2 * share),
  );
  expect(
    [round - 1, round].map((now) => isBraking({ brakedIn, round: now, period: 'day' } as never)),
  ).toEqual([true, false]);
});

describe("the tests' verdict", () => {
  function verdict(elasticities: number[], more = {}, risk = 0, move = 0.15) {
    const pairs = elasticities.map((elasticity, k) => pairOf(k + 1, [tested(elasticity, move, 0.1)]));
    const books = {
      ...{
        round: 1 + 14 * pairs.length,
        period: 'day',
        brakedIn: [],
        budget: Infinity,
        revenueWeight: 0,
        stores: [''],
      },
      ...{
        goods: [{}],
        prices: [10 * Math.exp(move)],
        starts: [10],
        pinned: [0],
        offSale: [0],
        stock: [NaN],
      },
      ...more,
    };
    const evidence = new Evidence(pairs, assuming([elasticities[0] ?? -2]));
    return { ...judge(books as never, evidence, risk), evidence };
  }
  const harmful = tabulate(6, () => -5);

  it('is to brake when the moves surely lost', () => {
    const loss = 12e6 * (5 - (10 * Math.exp(0.15) - 5) * Math.exp(-0.75));
    const { brake } = verdict(harmful);
    expect(brake.reason).toBe('losing');
    const told = /^the price tests show a loss of about (\d+\.\d\d); going back to the starting prices$/.exec(
      brake.message,
    )[1];
    expect(Math.abs(Number(told) / loss - 1)).toBeLessThan(0.15);
  });

  it.each([
    ['they gained', [-1, -1, -1, -1, -1, -1], {}, 0.15],
    ['one test is all there is', [-3], {}, 0.15],
    ['the loss is sure but slight', harmful, {}, 0.003],
    ['the prices are back at the start', harmful, { prices: [10.04] }, 0.15],
    ['the price is pinned', harmful, { pinned: [1] }, 0.15],
    ['the good is off sale', harmful, { offSale: [1] }, 0.15],
    ['the loss is long past', harmful, { round: 200 }, 0.15],
    ['the loss was before the last brake', harmful, { brakedIn: [70] }, 0.15],
  ])('is to go on where %s', (_, elasticities, more, move) => {
    expect(verdict(elasticities, { prices: [11], ...more }, 0, move)).toMatchObject({
      allowance: 1,
      brake: undefined,
    });
  });

  it('is to go on where a rise costs only until customers are used to it', () => {
    const cells = [0.75, 0.1875].map((gap) => ({
      move: 0.15,
      units: 1e6 * Math.exp(-0.15 - 3 * 0.15 * gap),
    }));
    const evidence = new Evidence(
      [pairOf(1, [cells], { spell: 2 })],
      assuming([-1], { ifRight: -1, carryOver: ([gap]) => -3 * gap }),
    );
    const lost = (each: Evidence) => each.interval(['mix', 'level']).estimate < 0;
    expect([lost(evidence), lost(evidence.lasting())]).toEqual([true, false]);
  });

  it('allows the share of a risk that is left of the budget', () => {
    const [{ low }] = verdict([-2, -2]).evidence.claimsUpTo([2]);
    const given = (left: number) => verdict([-2, -2], { budget: left - low }, 1000);
    expect([2000, 250, 60, 40, -5].map((left) => given(left).allowance)).toEqual(
      [1, 0.25, 0.06, 0.04, 0].map((share) => expect.closeTo(share)),
    );
    expect([60, 40].map((left) => given(left).brake?.reason)).toEqual([undefined, 'budget']);
  });
});

describe('in a shop', () => {
  it('goes on by the control stores when dear prices drive custom away', () => {
    const reputations = [1, 1];
    const fading = (day: Day) => {
      if (day.good === 0)
        reputations[day.store] += ((mean(day.prices) / 10) ** -8 - reputations[day.store]) / 60;
      return reputations[day.store] * exponential(0.8, 200)(day);
    };
    const run = trade({ stores: ['a', 'b'], controls: ['b'], goods: goodsOf(6) }, 200, fading);
    const [{ round, reason, message }] = run.warnings.filter((warning) => warning.reason !== 'bound');
    expect([reason, round % 7, message]).toEqual([
      'losing',
      1,
      expect.stringContaining('the control stores show a loss'),
    ]);
    for (const day of [round, round + 13]) expect(run.paths[day - 1][0]).toEqual(Array(6).fill(10));
    expect(run.result.gain.low).toBeLessThan(0);
  });

  it.each([
    ['is gaining', () => 1],
    ['loses two thirds of its trade in the autumn', ({ day }: Day) => (day > 50 ? 1 / 3 : 1)],
    ['sees its goods change places', ({ day, good }: Day) => (day > 52 ? [3, 0.3][good % 2] : 1)],
  ])('stays off where it %s', (_, season) => {
    const { warnings } = trade({ goods: goodsOf(8) }, 120, (day) => season(day) * exponential(1.5, 200)(day));
    expect(warnings).toEqual([]);
  });

  it.each([1, 2, 3])('keeps the cost of learning within a budget (seed %d)', (seed) => {
    const lossWith = (budget?: number) =>
      -gainOf(trade({ seed, budget, goods: goodsOf(6) }, 90, exponential(2)));
    expect(lossWith()).toBeGreaterThan(400);
    expect(lossWith(400)).toBeLessThan(400);
  });

  it('changes nothing on a budget of 0, and says why', () => {
    const { changes, warnings } = trade({ budget: 0, goods: goodsOf(3) }, 7, exponential(1));
    expect(changes).toEqual([]);
    expect(warnings).toMatchObject([
      { reason: 'budget', message: expect.stringContaining('the budget of 0.00') },
    ]);
  });
});
