import { expect, it } from 'vitest';
import { cli, scratch } from '../support/cli.js';
import { dataFile } from '../support/data.js';

const file = scratch();
const simulate = (...args) => JSON.parse(cli(['simulate', '--json', ...args]).stdout);

it('shows a person the shop by default', () => {
  const { status, stdout } = cli(['simulate']);
  expect(status).toBe(0);
  for (const text of ['croissant', 'price before', 'profit at best', 'Converged after'])
    expect(stdout).toContain(text);
});

it('finds the equal markups that are best against logit shoppers', () => {
  const { prices, final, optimum } = simulate('shop');
  // The best markup m solves m = 1 / sensitivity + profit per shopper.
  [0.6, 1.1, 0.4, 1.2, 2.6].forEach((cost, i) =>
    expect(prices[i] - cost).toBeCloseTo(1 / 0.9 + optimum / 600, 1),
  );
  expect(final).toBeCloseTo(optimum, 1);
});

it('plays a scenario file', () => {
  const problem = { kind: 'pricing', noisy: false, goods: [{ name: 'a', start: 3, min: 1, max: 9 }] };
  const follower = { type: 'quadratic', values: [8], curvature: [[1]], cost: { unit: [2] } };
  expect(simulate(file('own.json', { problem, follower }))).toMatchObject({
    start: 5,
    final: expect.closeTo(9, 3),
    optimum: expect.closeTo(9, 6),
  });
});

it('plays a TNTP network', () => {
  const net = file('net.tntp', '1 2 1 1 1 1 1 ;\n1 2 1 1 2 0 0 ;');
  const outcome = simulate('--net', net, '--trips', file('trips.tntp', 'Origin 1\n2 : 1;'));
  expect(outcome).toMatchObject({
    start: 2,
    final: expect.closeTo(1.75, 5),
    optimum: expect.closeTo(1.75, 8),
  });
});

it.skipIf(!dataFile('tntp'))('wins 99% of the gain on Sioux Falls, and stops within 30 rounds', () => {
  const { final, rounds, reason } = simulate(
    '--net',
    dataFile('tntp/SiouxFalls_net.tntp'),
    '--trips',
    dataFile('tntp/SiouxFalls_trips.tntp'),
  );
  expect((7_480_225 - final) / (7_480_225 - 7_194_256)).toBeGreaterThan(0.99);
  expect([reason, rounds <= 30]).toEqual(['converged', true]);
});
