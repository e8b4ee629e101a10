import { describe, expect, it } from 'vitest';
import { studentQuantile } from '../../src/math/normal.js';
import { gaussian, seeded } from '../../src/math/random.js';
import { mean, sum, tabulate } from '../../src/math/vector.js';
import { accountsOf } from '../../src/shop/gain/accounts.js';
import { alternativesTo } from '../../src/shop/gain/assumptions.js';
import { measure } from '../../src/shop/gain/estimator.js';
import { Evidence } from '../../src/shop/gain/gain.js';
import { COST, START, assuming, gainIn, pairOf, profitAt, tested } from '../support/pairs.js';

const ALL = ['tests', 'mix', 'level'] as const;
const measured = (pairs, assumed, parts: readonly string[] = ALL, range = undefined) =>
  measure(accountsOf(pairs, assumed), assumed, parts as never, range);
const contrastOf = (cells, assumed, options = {}) =>
  accountsOf([pairOf(1, cells, options)], assumed)[0].contrasts[0];
const expectNear = (value: number, truth: number, share = 1e-3) =>
  expect(Math.abs(value / truth - 1), `${value} against ${truth}`).toBeLessThan(share);

describe('the accounts', () => {
  it.each([
    ['a rise no saving', 0.1, 1],
    ['a cut what it might cost', -0.1, Math.exp(-0.2)],
  ])('give %s, where a set amount of a perishable good is made', (_, move, costShare) => {
    const pair = pairOf(1, [
      [
        { move, units: 1000 },
        { move, units: 1000 },
      ],
    ]);
    const [{ values }] = accountsOf([pair], assuming([-2], { perishable: true }));
    const takings = START * (Math.exp(move) - Math.exp(2 * move));
    expectNear(values.level, 2000 * (takings - COST * (1 - costShare)));
  });

  it('split the gain into tests, mix and level', () => {
    const cells = [tested(-1, 0.3, 0.1, [3e6, 3e6]), tested(-3, -0.1, -0.05)];
    const [{ values }] = accountsOf([pairOf(1, cells)], assuming([-1, -3]));
    const earned = (a: number, b: number) =>
      profitAt(a, 6e6 * Math.exp(-a)) + profitAt(b, 2e6 * Math.exp(-3 * b));
    const level = (3 * 0.3 - 0.1) / 4;
    expectNear(values.level, earned(level, level) - earned(0, 0));
    expectNear(values.mix, earned(0.3, -0.1) - earned(level, level));
    expectNear(
      values.tests,
      sum(cells.flat().map(({ move, units }) => profitAt(move, units))) - earned(0.3, -0.1),
    );
  });

  it('count only revenue where that is the objective', () => {
    const [{ values }] = accountsOf([pairOf(1, [tested(-2, 0.1, 0)])], assuming([-2], {}, { costShare: 0 }));
    expectNear(values.level, 2e6 * START * (Math.exp(-0.1) - 1));
  });

  it('follow a nested logit, and have its slope in each elasticity', () => {
    const [base, moves, recapture] = [[1e6, 3e6], [0.02, -0.01], 0.4];
    const unitsAt = (elasticities: number[]) => {
      const appeals = base.map((units, k) => units * Math.exp(elasticities[k] * Math.expm1(moves[k])));
      return appeals.map((appeal) => appeal * (sum(appeals) / sum(base)) ** -recapture);
    };
    const units = unitsAt([-2, -4]);
    const pair = pairOf(
      1,
      units.map((sold, k) => [0, 1].map(() => ({ move: moves[k], units: sold }))),
    );
    const accountUnder = (elasticities: number[]) =>
      accountsOf([pair], assuming(elasticities, { shape: 1 }, { groups: [{ goods: [0, 1], recapture }] }))[0];
    const gainOf = ({ values }) => values.mix + values.level;
    const account = accountUnder([-2, -4]);
    expectNear(
      gainOf(account),
      2 * sum(units.map((sold, k) => profitAt(moves[k], sold) - profitAt(0, base[k]))),
      0.01,
    );
    for (const good of [0, 1]) {
      const slope =
        (gainOf(accountUnder([-2, -4].with(good, [-2, -4][good] + 0.01))) - gainOf(account)) / 0.01;
      expectNear(account.stakes[good] * (account.moves.mix[good] + account.moves.level[good]), slope, 0.01);
    }
  });

  it('give no credit for sales that a cut only brought forward', () => {
    // A memory that halves each round has, over a spell of two, a mean gap of 3/4 of the change, and then keeps 1/4.
    const gaps = [-0.1 * 0.75, -0.025 * 0.75, 0.09375 * 0.75, 0.0234375 * 0.75];
    const cells = gaps.map((gap, k) => ({
      move: k < 2 ? -0.1 : 0,
      units: 1e6 * Math.exp((k < 2 ? 0.2 : 0) - 3 * gap),
    }));
    const pairs = [1, 2].map((number) =>
      pairOf(number, [cells.slice(2 * number - 2, 2 * number)], { spell: 2 }),
    );
    const accounts = accountsOf(pairs, assuming([-2], { carryOver: ([gap]) => -3 * gap }));
    const truth = sum(cells.map(({ move, units }) => profitAt(move, units) - profitAt(0, 1e6)));
    expectNear(sum(accounts.flatMap(({ values }) => Object.values(values))), truth);
  });

  it.each([
    ['rounds that ran out', { soldOut: 400 }, {}, 400 + 600 * Math.exp(0.2)],
    [
      'those of a good that is made to demand',
      { soldOut: 400 },
      { isMadeToDemand: true },
      1000 * Math.exp(0.2),
    ],
    ['a supply of 150 a round', {}, { supply: 150 }, 1050],
    ['a supply that was beaten', {}, { supply: 100 }, 1000],
  ])('know what the start could have sold in %s', (_, cell, curve, units) => {
    const pair = pairOf(1, [[0, 1].map(() => ({ move: 0.1, units: 1000, ...cell }))]);
    const [{ values, stakes }] = accountsOf([pair], assuming([-2], curve));
    expectNear(values.level, 2 * (profitAt(0.1, 1000) - profitAt(0, units)));
    expect(stakes[0]).toBeCloseTo(
      'supply' in curve
        ? 0
        : 2 * (START - COST) * (units - ('isMadeToDemand' in curve ? 0 : (cell['soldOut'] ?? 0))),
      1,
    );
  });

  it('take the test off a pair that is under way, and leave out a good that is not on sale', () => {
    const [first] = tested(-2, 0.2, 0.1);
    const none = { move: 0, units: 0, exposure: 0 };
    const earlier = pairOf(1, [tested(-2, 0, 0), tested(-2, 0, 0)]);
    for (const [cells, assigned] of [
      [[first, none], 0.2],
      [[none, first], -0.2],
    ] as const) {
      const [, { moves }] = accountsOf(
        [earlier, pairOf(2, [[...cells], [none, none]], { assigned: [assigned, 0] })],
        assuming([-2, -2]),
      );
      expect(moves.level[0]).toBeCloseTo(0.2, 5);
      expect(moves.mix[0]).toBeCloseTo(0, 5);
      expect(moves.level[1]).toBeNaN();
    }
  });

  it('allow for goods that were added later', () => {
    const pairs = [
      pairOf(1, [tested(-2, 0.1, 0.05)]),
      pairOf(2, [tested(-2, 0.1, 0.05), tested(-2, 0.1, 0.05)]),
    ];
    const together = { groups: [{ goods: [0, 1], recapture: 0 }] };
    expectNear(
      measured(pairs, assuming([-2, -2], {}, together)).estimate,
      3 * gainIn(tested(-2, 0.1, 0.05), -2),
      0.01,
    );
  });
});

describe('a contrast', () => {
  it('is the error in the first guess, times the change in price', () => {
    const { assigned, residual, slope, countingVariance } = contrastOf(
      [tested(-3, 0.1, 0.02, [400, 400])],
      assuming([-2]),
    );
    expect([assigned, slope]).toEqual([expect.closeTo(0.04, 6), expect.closeTo(0.04, 3)]);
    expectNear(residual, -0.04, 0.01);
    expectNear(countingVariance, 4 / (800 * Math.exp(-0.3)), 0.01);
  });

  it("leaves out the traffic that the shop's other goods show, and that visits do", () => {
    const others = tabulate(30, () => tested(-2, 0, 0, [3e6, 1e6]));
    const inRush = tested(-2, 0, 0.05, [3e6, 1e6]);
    expect(Math.abs(contrastOf([inRush, ...others], assuming(tabulate(31, () => -2))).residual)).toBeLessThan(
      0.01,
    );
    expect(contrastOf([inRush], assuming([-2])).residual).toBeGreaterThan(0.9);
    const counted = inRush.map((cell, spell) => ({ ...cell, exposure: [3000, 1000][spell] }));
    expect(contrastOf([counted], assuming([-2])).residual).toBeCloseTo(0, 4);
  });

  it("leaves out a good's own rush where stores took opposite sides", () => {
    const sides = [...tested(-3, 0, 0.01, [9e6, 3e6]), ...tested(-3, 0, -0.01, [3e6, 1e6])];
    const { assigned, residual, slope } = contrastOf([sides], assuming([-2]));
    expect([assigned, slope]).toEqual([expect.closeTo(0.04, 6), expect.closeTo(0.04, 3)]);
    expectNear(residual, -0.04, 0.02);
  });

  it('answers the price only as far as there was stock to spare, and rivals let it', () => {
    const short = tested(-1, 0, 0.05).map((cell) => ({ ...cell, soldOut: cell.units / 2 }));
    expect(contrastOf([short], assuming([-2]))).toMatchObject({
      residual: expect.closeTo(0, 4),
      slope: expect.closeTo(0.05, 5),
    });
    const rivals = assuming([-2, -2], {}, { groups: [{ goods: [0, 1], recapture: 0.4 }] });
    expectNear(
      contrastOf([tested(-2, 0, 0.01), tested(-2, 0, 0, [3e6, 3e6])], rivals).slope,
      0.02 * (1 - 0.4 / 4),
    );
  });

  it.each([
    ['an unfinished test', tested(-2, 0, 0.05), { rounds: 13 }],
    ['a move with no coin', tested(-2, 0, 0.05), { assigned: [0] }],
    ['no sales', tested(-2, 0, 0.05, [0, 0]), {}],
    [
      'a closed first spell',
      [
        { move: 0.1, units: 0, exposure: 0 },
        { move: 0, units: 9 },
      ],
      {},
    ],
    [
      'a closed second spell',
      [
        { move: 0.1, units: 9 },
        { move: 0, units: 0, exposure: 0 },
      ],
      {},
    ],
  ])('is not made of %s', (_, cells, options) =>
    expect(contrastOf([cells], assuming([-2]), options)).toBeUndefined(),
  );
});

describe('the estimate', () => {
  const held = (count: number, cells, first = 1) => tabulate(count, (k) => pairOf(first + k, [cells]));

  it('takes a flattering first guess out again', () => {
    const cells = tested(-2.2, 0.1, 0.12);
    const [truth, pairs] = [200 * gainIn(cells, -2.2), held(200, cells)];
    const guessed = sum(accountsOf(pairs, assuming([-1.5])).flatMap(({ values }) => Object.values(values)));
    expect(guessed).toBeGreaterThan(0);
    expect(Math.abs(measured(pairs, assuming([-1.5])).estimate - truth)).toBeLessThan(
      0.1 * (guessed - truth),
    );
  });

  it('judges a move by no test that came before it', () => {
    const after = held(20, tested(-1, 0.2, 0.1), 2);
    const given = (elasticity: number) =>
      measured([pairOf(1, [tested(elasticity, 0, 0.1)]), ...after], assuming([-1]), ['mix', 'level'])
        .estimate;
    expectNear(given(-6), given(-1), 1e-5);
  });

  it('gives an untested move no credit, and says that it cannot tell', () => {
    const cells = tested(-1, 0.1, 0);
    const { estimate, variance, freedom } = measured(held(1, cells), assuming([-1]));
    const slope = 2e6 * (START - COST) * 0.1;
    expectNear(estimate, gainIn(cells, -1) - slope / 2);
    // Half of the elasticity that would make the start right, and all that was taken back.
    expectNear(variance, slope ** 2 + (slope / 2) ** 2);
    expect(freedom).toBe(Infinity);
  });

  it('learns nothing from changes that never reached the shelf', () => {
    const cells = tested(-1, 0.1, 0, [2e6, 1e6]);
    const asked = [pairOf(1, [cells], { assigned: [0.2] })];
    expect(measured(asked, assuming([-1]))).toEqual(measured(held(1, cells), assuming([-1])));
  });

  it('has the variance of its terms, and a degree of freedom for each test', () => {
    const [size, luck, count] = [0.1, 0.3, 50];
    const pairs = tabulate(count, (k) =>
      pairOf(k + 1, [tested(-2, 0.05, k % 2 ? size : -size, [1e6 * (1 + luck / 2), 1e6 * (1 - luck / 2)])]),
    );
    const { variance, freedom } = measured(pairs, assuming([-2]), ['level']);
    const [slope, noise] = [count * 2e6 * (START - COST) * 0.05, 0.04 / (count * (2 * size) ** 2)];
    const judged = 1 / (1 + noise);
    expectNear(
      variance,
      (judged * slope * luck) ** 2 / (count * (2 * size * (1 - luck ** 2 / 4)) ** 2) +
        ((1 - judged) * slope) ** 2,
      0.02,
    );
    expectNear(freedom, count, 0.05);
  });

  it('takes the goods of a group for one coin', () => {
    const [up, down] = [0.1, -0.1].map((size) => tested(-2, 0.05, size, [1.1e6, 0.9e6]));
    const pairs = tabulate(30, (k) =>
      pairOf(k + 1, [k % 2 ? up : down, k % 2 ? up : down, tested(-2, 0, 0)]),
    );
    const given = (...groups: number[][]) =>
      measured(
        pairs,
        assuming([-2, -2, -2], {}, { groups: groups.map((goods) => ({ goods, recapture: 0 })) }),
        ['mix', 'level'],
      );
    expectNear(given([0, 1], [2]).freedom, 30, 0.05);
    expect(given([0], [1], [2]).freedom).toBeGreaterThan(55);
  });

  it('is no surer than counting allows', () => {
    const { variance } = measured(held(50, tested(-2, 0.05, 0.1, [50, 50])), assuming([-2]), ['level']);
    const slope = 50 * 100 * (START - COST) * 0.05;
    expectNear(variance, (slope ** 2 * (4 / (100 * Math.exp(-0.1)))) / (50 * 0.04), 0.1);
  });

  it('closes the account of a price that is back where it began, and covers only the pairs asked for', () => {
    const [away, back] = [held(3, tested(-1, 0.2, 0.1)), held(30, tested(-1, 0, 0), 4)];
    expect(measured([...away, ...back], assuming([-1.5]))).toEqual(measured(away, assuming([-1.5])));
    const pairs = held(6, tested(-1, 0.2, 0.1));
    const [early, late, whole] = [
      [0, 2],
      [2, 6],
      [0, 6],
    ].map((range) => measured(pairs, assuming([-1.5]), ALL, range).estimate);
    expectNear(early, whole / 3);
    expectNear(late, (2 * whole) / 3);
  });

  it('holds the truth nine times in ten, under seasons that nothing foresees', () => {
    const random = seeded('seasons');
    const seasons = tabulate(20, () =>
      tabulate(10, () => tabulate(2, () => 1e4 * Math.exp(0.3 * gaussian(random)))),
    );
    const runs = tabulate(400, () => {
      const cells = tabulate(10, (k) =>
        seasons.map((own, good) =>
          tested(good % 2 ? -1 : -3, good % 2 ? 0.1 : -0.1, random() < 0.5 ? 0.1 : -0.1, own[k]),
        ),
      );
      const truth = sum(cells.flatMap((goods) => goods.map((own, good) => gainIn(own, good % 2 ? -1 : -3))));
      const guess = assuming(tabulate(20, (good) => (good % 2 ? -0.5 : -3.5)));
      const { estimate, variance, freedom } = measured(
        cells.map((goods, k) => pairOf(k + 1, goods)),
        guess,
      );
      return (estimate - truth) / (studentQuantile(1.645, freedom) * Math.sqrt(variance));
    });
    expect(mean(runs.map((error) => Number(Math.abs(error) < 1)))).toSatisfy(
      (share) => share > 0.85 && share < 0.96,
    );
    // Left uncorrected, the guess would be out by two half-widths.
    expect(Math.abs(mean(runs))).toBeLessThan(0.25);
  });
});

describe('the claim', () => {
  const cells = tested(-1, 0.2, 0.1);
  const pairs = tabulate(40, (k) => pairOf(k + 1, [cells]));

  it('is as wide as the noise and the assumptions together', () => {
    const assumed = assuming([-1], {}, { carryOverSd: 0.5 });
    const [own, ...others] = [assumed, ...alternativesTo(assumed)].map((each) => measured(pairs, each));
    const sd = Math.hypot(Math.sqrt(own.variance), ...others.map(({ estimate }) => estimate - own.estimate));
    const { estimate, low, high } = new Evidence(pairs, assumed).interval(ALL);
    expect(estimate).toBe(own.estimate);
    expectNear(high - estimate, 1.645 * sd, 0.01);
    expectNear(estimate - low, 1.645 * sd, 0.01);
  });

  it('has each assumption one standard deviation off in turn', () => {
    const groups = [
      { goods: [0, 1], recapture: 0.3 },
      { goods: [2], recapture: 0 },
    ];
    const [bent, lagged, shared] = alternativesTo(
      assuming([-2, -2, -2], { shape: 1, carryOver: () => 0.1 }, { groups, carryOverSd: 0.5 }),
    );
    expect(bent.curves[0].shape).toBeCloseTo(1.8);
    expect(lagged.curves[0].carryOver([0.1, 0.3])).toBeCloseTo(0.2);
    expect(shared.groups.map(({ recapture }) => recapture)).toEqual([expect.closeTo(0.45), 0]);
  });

  it('bends a curve about the prices of late, whose slope the tests have seen', () => {
    const [{ curves }] = alternativesTo(assuming([-2], { shape: 1, lately: 0.2 }));
    const [{ elasticity, shape }] = curves;
    expect(elasticity * Math.exp(0.2 * shape)).toBeCloseTo(-2 * Math.exp(0.2));
    expect(shape).toBeCloseTo(1 + 0.4 * 2 * Math.exp(0.2));
  });

  it('leaves the level out of its low end', () => {
    const [{ ifCustomHolds, fromMix, low }] = new Evidence(pairs, assuming([-1])).claimsUpTo([40]);
    expect(ifCustomHolds.low).toBeGreaterThan(0);
    expect(low).toBe(fromMix.low);
    expect(low).toBeLessThan(0);
  });

  it('proves of a better mix only what is left if the starting level was right', () => {
    const claimAt = (level: number) => {
      const goods = [tested(-0.2, level + 0.1, 0.03), tested(-2, level - 0.1, 0.03)];
      const evidence = new Evidence(
        tabulate(200, (k) => pairOf(k + 1, goods)),
        assuming([-0.2, -2]),
      );
      return { ...evidence.claimsUpTo([200])[0], loss: sum(evidence.levelIfRight()) };
    };
    const [modest, bold] = [0.04, 0.4].map(claimAt);
    // Had the start been right, the first good's sales would mean that it was this much larger than the second.
    const size = Math.exp(1.8 * 0.14);
    const level = (size * 0.14 - 0.06) / (size + 1);
    expectNear(modest.loss, 200 * 2e6 * (size + 1) * (profitAt(level, Math.exp(-2 * level)) - 5), 0.02);
    expectNear(modest.low, modest.fromMix.low + modest.loss);
    expect([bold.fromMix.low > 0, bold.low]).toEqual([true, 0]);
  });
});

it.each([
  [2, 2.92],
  [5, 2.015],
  [30, 1.697],
  [Infinity, 1.645],
])("has Student's published 95% point at %d degrees of freedom", (freedom, published) =>
  expectNear(studentQuantile(1.645, freedom), published, 0.003),
);
