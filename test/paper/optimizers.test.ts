import { map, pipe } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  box,
  induce,
  learn,
  learnOpt,
  learnOptTE,
  nest,
  opro,
  oproN,
  oproPE,
  play,
  zoo,
} from 'watch-and-learn';
import { gaussian, seeded } from '../../src/math/random.js';
import { dot, filled, subtract } from '../../src/math/vector.js';
import { BUILT_IN } from '../../src/simulate/built-in.js';
import { cesBuyer, cobbDouglasBuyer } from '../../src/simulate/buyers.js';
import { agent } from '../../src/simulate/followers.js';
import { worldOf } from '../../src/simulate/world-of.js';
import { itKeepsTheContract } from '../support/contract.js';
import { sample } from '../support/thorough.js';

const cube = (size, low, high) => box(filled(size, low), filled(size, high));
const resultOf = (leader, follower) => {
  let last;
  play(leader, follower).subscribe((message) => (last = message));
  expect(last.type).toBe('result');
  return last;
};

describe.each(Object.entries({ opro, oproPE, oproN, learnOpt, learnOptTE }))('%s', (_, optimizer) => {
  const leader = optimizer({ responses: cube(1, 0, 1), actions: cube(1, 0, 4), start: [1] });
  itKeepsTheContract(leader, { x: { response: [0.9], payoff: 1 }, y: { response: [0.7], payoff: 2 } });
});

describe('when targets are missed', () => {
  // Example 1: the best price is 2, and prices below 0.5 sell more than `responses` allows.
  const buyer = ({ action: [price] }) => ({
    response: [1 / (4 * price ** 2)],
    payoff: (price - 1) / (4 * price ** 2),
  });
  const responses = cube(1, 0.01, 1);

  it.each(Object.entries({ opro, oproPE, learnOpt, learnOptTE }))(
    '%s says that none could be induced',
    (_, optimizer) => {
      const result = resultOf(optimizer({ responses, actions: cube(1, 0.1, 0.2) }), buyer);
      expect(result).toMatchObject({ reason: 'notInducible', response: buyer(result).response });
    },
  );

  it('so does oproN', () => {
    const leader = oproN({ responses: cube(1, 0.8, 1), actions: cube(1, 0, 0.1), samples: 2 });
    expect(resultOf(leader, ({ action }) => ({ response: action, payoff: action[0] })).reason).toBe(
      'notInducible',
    );
  });

  it('so does a nest of your own', () => {
    const leader = nest(zoo({ set: responses }), ({ action }) =>
      induce({ target: action, tolerance: 1e-4, actions: cube(1, 0.1, 0.2) }),
    );
    expect(resultOf(leader, buyer).reason).toBe('notInducible');
  });

  const endingAs = (reasonOf) => (options, query) =>
    pipe(
      induce(options),
      map((message) =>
        message.type === 'result' ? { ...message, reason: reasonOf(message, query) } : message,
      ),
    );

  it('converges if only some were missed on the way', () => {
    const reasons = new Set();
    const inducer = endingAs(({ reason }) => (reasons.add(reason), reason));
    const result = resultOf(learnOpt({ responses, actions: cube(1, 1, 3), inducer }), buyer);
    expect(reasons).toEqual(new Set(['converged', 'notInducible']));
    expect(result).toMatchObject({ reason: 'converged', action: [expect.closeTo(2, 0)] });
  });

  it.each(['notInducible', 'maxRounds'])(
    "says %s if the answer's sub-stream did, though others converged",
    (reason) => {
      const inducer = endingAs(({ action }) => (Math.abs(action[0] - 2) < 0.5 ? reason : 'converged'));
      expect(resultOf(learnOpt({ responses, actions: cube(1, 0.5, 10), inducer }), buyer).reason).toBe(
        reason,
      );
    },
  );
});

describe('Theorems 21 and 46', () => {
  const markets = {
    CES: (size) => ({
      buy: cesBuyer({ weights: [1, 0.8, 1.2].slice(0, size), rho: 0.6, degree: 0.5 }),
      costs: [1, 0.7, 1.2].slice(0, size),
    }),
    'Cobb-Douglas': (size) => ({
      buy: cobbDouglasBuyer({ exponents: size === 2 ? [0.2, 0.3] : [0.2, 0.2, 0.1] }),
      costs: [0.25, 0.3, 0.2].slice(0, size),
    }),
  };
  const shareOfBest = (optimizer, market, size, options) => {
    const { buy, costs } = markets[market](size);
    const profit = (prices, bundle = buy(prices)) => dot(subtract(prices, costs), bundle);
    const leader = optimizer({ responses: cube(size, 0, 1), actions: cube(size, 0.01, 20), ...options });
    const { action } = resultOf(leader, ({ action: prices }) => {
      const response = buy(prices);
      return { response, payoff: profit(prices, response) };
    });
    // For a valuation homogeneous of degree k = 1/2, the best prices are cost / k.
    return profit(action) / profit(costs.map((cost) => 2 * cost));
  };

  it.each([
    ['CES', 2, sample(3, 8)],
    ['Cobb-Douglas', 2, sample(3, 8)],
    ['CES', 3, sample(1, 3)],
    ['Cobb-Douglas', 3, sample(1, 3)],
  ])('opro wins 99 percent of the profit from a %s buyer of %d goods', (market, size, seeds) => {
    for (let seed = 1; seed <= seeds; seed++)
      expect(shareOfBest(opro, market, size, { seed })).toBeGreaterThan(0.99);
  });

  it('so does opro with another inner operator', () => {
    expect(shareOfBest(oproPE, 'CES', 2, {})).toBeGreaterThan(0.99);
    expect(shareOfBest(opro, 'CES', 2, { inducer: induce })).toBeGreaterThan(0.99);
  });

  it('opro wins 99% of the profit in Example 1', () => {
    for (let seed = 1; seed <= sample(5, 20); seed++) {
      const problem = { ...BUILT_IN.get('example-1')().problem, seed, maxRounds: 300_000 };
      const profit = (price) => (price - 1) / (4 * price ** 2);
      const { prices, reason } = resultOf(learn(problem), ({ prices: [price] }) => ({
        quantities: [1 / (4 * price ** 2)],
        profit: profit(price),
      }));
      expect([reason, profit(prices[0]) > 0.99 / 16]).toEqual(['converged', true]);
    }
  });
});

describe('Theorems 24 and 48, Lemma 28', () => {
  it.each([
    ['learnOpt', 'pigou', 1, 0.75, sample(4, 12)],
    ['learnOpt', 'braess', 2, 1.5, sample(2, 5)],
    ['learnOptTE', 'pigou', 1, 0.75, sample(2, 4)],
  ])("%s wins 95 percent of the gain on %s's network", (algorithm, name, untolled, optimum, seeds) => {
    for (let seed = 1; seed <= seeds; seed++) {
      const scenario = BUILT_IN.get(name)();
      const world = worldOf(scenario);
      const { tolls } = resultOf(learn({ ...scenario.problem, algorithm, seed }), (action) => {
        const { flows, totalTime } = world.reply(action.tolls).observation;
        return { flows, totalTime };
      });
      expect((untolled - world.reply(tolls).objective) / (untolled - optimum)).toBeGreaterThan(0.95);
    }
  });
});

it.each([
  [1, sample(3, 12)],
  [2, sample(1, 3)],
])('Theorem 34: oproN wins 90 percent of the utility under N(0, I), at d = %d', (size, seeds) => {
  const values = [0.8, 0.6].slice(0, size);
  const work = agent({ efforts: [0.7, 0.6], degree: 2 });
  const utility = (rates, output = work(rates)) => dot(subtract(values, rates), output);
  for (let seed = 1; seed <= seeds; seed++) {
    const random = seeded(seed);
    const { action } = resultOf(
      oproN({ responses: cube(size, 0, 1), actions: cube(size, 0, 1), seed }),
      ({ action: rates }) => {
        const response = work(rates).map((made) => made + gaussian(random));
        return { response, payoff: utility(rates, response) };
      },
    );
    expect(utility(action) / utility(values.map((value) => value / 2))).toBeGreaterThan(0.9);
  }
});

it('Appendix A: the total time is not convex in the tolls', () => {
  const world = worldOf(BUILT_IN.get('appendix-a')());
  const cost = (left, right) => world.reply([0, 0, 0, 0, left, right]).objective;
  const [none, high, between] = [cost(0, 0), cost(1, 2), cost(0.01, 0.02)];
  expect([none, high, between]).toEqual([0.8, 0.7, 0.805].map((value) => expect.closeTo(value, 8)));
  expect(between).toBeGreaterThan(0.99 * none + 0.01 * high);
  expect(world.reply(world.bestAction()).objective).toBeCloseTo(0.6875, 8);
});

describe('an algorithm named in a problem', () => {
  it('stops at maxRounds with the best evaluation so far', () => {
    const scenario = BUILT_IN.get('example-1')();
    const world = worldOf(scenario);
    const result = resultOf(
      learn({ ...scenario.problem, maxRounds: 400 }),
      ({ prices }) => world.reply(prices).observation,
    );
    expect(result).toMatchObject({ reason: 'maxRounds', rounds: 400 });
    expect(world.reply(result.prices).objective).toBeGreaterThan(0.05);
  });

  it("induces a contract's target in the user's units", () => {
    const problem = {
      kind: 'contract',
      algorithm: 'induce',
      tolerance: 0.01,
      tasks: [{ name: 'calls', value: 9, start: 1, min: 0, max: 9, target: 300 }],
    };
    const result = resultOf(learn(problem), ({ rates }) => ({ output: [100 * rates[0]] }));
    expect(result).toMatchObject({
      reason: 'converged',
      rates: [expect.closeTo(3, 3)],
      response: [expect.closeTo(300, 1)],
    });
  });
});
