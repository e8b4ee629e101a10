import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { learn } from 'watch-and-learn';
import { gaussian, seeded } from '../../src/math/random.js';
import { sum, tabulate } from '../../src/math/vector.js';
import { consistencyOf } from '../../src/models/review/consistency.js';
import { cli, jsonLines, scratch } from '../support/cli.js';
import { dataFile } from '../support/data.js';
import { syntheticRows, toCsv } from '../support/logs.js';
import { playOut } from '../support/runs.js';
import { noisySales, randomShop } from '../support/shops.js';

const file = scratch();
const replay = (path, ...args) => JSON.parse(cli(['replay', path, '--json', ...args]).stdout).markets;
const logOf = (rows) => file('log.csv', toCsv(rows));
const truth = [-1.3, -2.5, -4];
const rows = syntheticRows({ elasticities: truth, periods: 120 });

it('recovers the elasticities, and steps towards the best prices within the rails', () => {
  const [{ goods, holdout, objective }] = replay(logOf(rows), '--holdout', '0.2', '--tick', '0.01');
  goods.forEach(({ elasticity, elasticityInterval: [low, high], price, recommended }, i) => {
    expect(Math.abs(elasticity - truth[i])).toBeLessThan(Math.min(0.4, high - low));
    expect(Math.sign(recommended - price)).toBe(Math.sign(truth[i] / (truth[i] + 1) - price));
    expect(Math.abs(recommended / price - 1)).toBeLessThan(0.1001);
    expect(recommended).toBe(Number(recommended.toFixed(2)));
  });
  expect([objective, holdout.periods]).toEqual(['profit', 24]);
  expect(holdout.rmse).toBeLessThan(0.12);
  expect(holdout.baselines.mean).toBeGreaterThan(0.25);
});

it('does not take a promotion for the effect of its price cut, once told of it', () => {
  const path = logOf(syntheticRows({ elasticities: [-2, -2], periods: 150, promotion: 2 }));
  expect(replay(path)[0].goods[0].elasticity).toBeLessThan(-2.8);
  expect(replay(path, '--control', 'promo')[0].goods[0].elasticity).toBeCloseTo(-2, 0.3);
});

it.each([3, 9])('among %d goods, reports a cross effect that is there and none that is not', (size) => {
  const rows = syntheticRows({ elasticities: Array(size).fill(-2), periods: 120 });
  const crossed = rows.map((row, k) =>
    k % size === 0 ? { ...row, quantity: row.quantity * (rows[k + 1].price / 2.5) } : row,
  );
  expect(replay(logOf(crossed))[0].crossEffects).toMatchObject([
    { good: 'good 1', priceOf: 'good 2', estimate: expect.closeTo(1, 0.3) },
  ]);
});

it.each([
  ['never moved', rows.map((row, k) => (k % 3 === 0 ? { ...row, price: 2 } : row))],
  ['moved together', rows.map((row, k) => (k % 3 === 0 ? { ...row, price: 2 * rows[k + 1].price } : row))],
  ['demand rises with its price', syntheticRows({ elasticities: [0.8, -2], periods: 80 })],
  ['too inelastic', syntheticRows({ elasticities: [-0.5, -2], periods: 80 })],
  ['sales in 4 of the periods', rows.slice(0, 12)],
  ['has not sold since', rows.filter((_, k) => k % 3 > 0 || k < 90)],
  ['the cost is for one unit', rows.map((row) => ({ ...row, cost: row.quantity }))],
])('gives no price where the log says: %s', (reason, log) => {
  const [{ goods, warnings }] = replay(logOf(log));
  expect(goods[0].recommended).toBeNull();
  expect(warnings[0]).toContain(reason);
  expect(warnings.at(-1)).toContain('not an experiment');
});

it('leaves out a mistyped price, and names it', () => {
  const [{ goods, warnings }] = replay(logOf(rows.with(-3, { ...rows.at(-3), price: 250 })));
  expect(goods[0].elasticity).toBeCloseTo(truth[0], 0.3);
  expect(warnings.join()).toContain('good 1 at 250');
});

it('says that it maximises revenue when there is no cost', () => {
  const [{ objective, warnings }] = replay(logOf(rows), '--cost', 'none');
  expect([objective, warnings[0]]).toEqual(['revenue', expect.stringContaining('maximises revenue')]);
});

it('measures the distance from one utility-maximising buyer', () => {
  const judge = (...pairs) =>
    consistencyOf(pairs.map(([prices, quantities]) => ({ prices, quantities, missing: [] })));
  expect(judge([[1], [5]], [[2], [3]], [[3], [1]])).toMatchObject({ violatingPairs: 0, shortfall: 0 });
  // The cycle weighs 1·(3 − 1) + 2·(1 − 3) = −2 over two steps, against a mean spending of 3.5.
  expect(judge([[1], [1]], [[2], [3]])).toMatchObject({
    violatingPairs: 1,
    shortfall: expect.closeTo(1 / 3.5, 12),
  });
});

it('keeps names as text in the report and the spreadsheet', () => {
  const names = ['<script>alert(1)</script>', '=1+1', '</text><img src=x>'];
  cli([
    'replay',
    logOf(syntheticRows({ elasticities: truth, periods: 30, names, store: '@x' })),
    '--report',
    file('r.html'),
    '--csv',
    file('r.csv'),
  ]);
  const goods = names.map((name) => ({ name, start: 2, min: 1, max: 9, unitCost: 1 }));
  const scenario = {
    problem: { kind: 'pricing', noisy: false, name: names[0], goods },
    follower: { type: 'logit', qualities: [1, 2, 3], sensitivity: 1 },
  };
  cli(['simulate', file('s.json', scenario), '--report', file('s.html')]);
  for (const report of ['r.html', 's.html']) {
    const { document } = parseHTML(readFileSync(file(report), 'utf8'));
    expect(document.querySelectorAll('script, img, [src], [href]')).toHaveLength(0);
    expect(document.querySelectorAll('svg')).toHaveLength(6);
    for (const name of names) expect(document.querySelector('table').textContent).toContain(name);
  }
  const cells = parse(readFileSync(file('r.csv')), { bom: true });
  expect(cells.slice(1).map((row) => row.slice(0, 2))).toContainEqual(["'@x", "'=1+1"]);
});

it('draws tolls and journals too', () => {
  cli(['simulate', 'braess', '--report', file('tolls.html')]);
  cli(['replay', 'test/fixtures/journal-v1.jsonl', '--report', file('journal.html')]);
  expect(readFileSync(file('tolls.html'), 'utf8')).toContain('Flows before and after');
  expect(readFileSync(file('journal.html'), 'utf8')).toContain('best so far');
});

describe('from log to live', () => {
  const log = ['examples/synthetic-sales.csv', '--only', 'harbour', '--control', 'promo'];

  it('writes a problem, starts from the log, and keeps the log in the journal', () => {
    const [{ goods }] = replay(...log, '--write-problem', file('shop.json'));
    const run = (...args) =>
      jsonLines(cli(['run', file('shop.json'), '--journal', file('shop.jsonl'), ...args]).stdout);
    const [first, result] = run('--history', ...log);
    expect(first.prices[0]).toBeCloseTo(goods[0].recommended, 6);
    expect(result.elasticities[0]).toBeCloseTo(-3, 0);
    expect(run()).toEqual([first, result]);
  });

  it('rehearses on the fitted market', () => {
    const { start, final, optimum } = JSON.parse(
      cli(['simulate', '--json', '--rounds', '60', '--log', ...log]).stdout,
    );
    expect((final - start) / (optimum - start)).toBeGreaterThan(0.9);
  });

  it.each([
    [['replay', log[0], '--write-problem', file('p.json')], 'choose one with --only'],
    [['replay', log[0], '--csv', log[0]], 'would be overwritten'],
    [['replay', 'examples/tea.json'], 'it is a problem or scenario file'],
    [
      [
        'run',
        file('cents.json', {
          kind: 'pricing',
          goods: [{ name: 'tea', start: 250, min: 100, max: 800, unitCost: 90 }],
        }),
        '--history',
        ...log,
      ],
      'are they in the same unit?',
    ],
    [['simulate', '--price', 'p'], 'so it needs --log'],
  ])('refuses misuse %#', (args, message) =>
    expect(cli(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
  );

  it('loses less after 50 logged rounds than from cold', () => {
    const losses = tabulate(5, (seed) => {
      const shop = randomShop('logit', 4, { seed, costs: 'known' });
      const [random, sell] = [seeded(seed), noisySales(shop, 0.1, seed)];
      const history = tabulate(50, () =>
        shop.problem.goods.map(({ start }) => start * Math.exp(0.1 * gaussian(random))),
      ).map((prices) => ({ prices, ...sell(prices) }));
      const loss = (options) =>
        sum(
          playOut(learn({ ...shop.problem, noisy: true, maxRounds: 30 }, options), ({ prices }) =>
            sell(prices),
          ).actions.map(({ prices }) => shop.gap(prices)),
        );
      return [loss({ history }), loss({})];
    });
    expect(sum(losses.map(([warm]) => warm))).toBeLessThan(0.8 * sum(losses.map(([, cold]) => cold)));
  });
});

describe.skipIf(!dataFile('logs'))('on public logs', () => {
  it('beats the best plain regression on tuna', () => {
    const [{ goods, holdout }] = replay(
      dataFile('logs/tuna.csv'),
      '--price',
      'LPRICE*',
      '--quantity',
      'MOVE*',
      '--cost',
      'LWHPRIC*',
      '--logged',
      'price,cost',
      '--holdout',
      '0.2',
    );
    expect(holdout.baselines).toEqual({
      mean: expect.closeTo(0.6426, 4),
      ownPrice: expect.closeTo(0.4475, 4),
    });
    expect(holdout.rmse).toBeLessThan(0.4475);
    expect(goods.filter(({ elasticityInterval }) => elasticityInterval[1] < -1)).toHaveLength(7);
  });

  it('reads all 54 avocado markets, with no runaway price', () => {
    const markets = replay(dataFile('logs/avocado.csv'));
    expect(markets.map(({ periods }) => periods)).toEqual(Array(54).fill(169));
    for (const { price, recommended } of markets.flatMap(({ goods }) => goods))
      expect(Math.abs((recommended ?? price) / price - 1)).toBeLessThan(0.1001);
  });

  it('gives no advice on fish', () => {
    const [{ goods, warnings }] = replay(
      dataFile('logs/fish.csv'),
      '--price',
      'prca,prcw',
      '--quantity',
      'qtya,qtyw',
    );
    expect(goods.map(({ recommended }) => recommended)).toEqual([null, null]);
    expect(warnings[0]).toContain('correlation 0.91');
  });
});
