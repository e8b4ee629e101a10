import { describe, expect, it } from 'vitest';
import { learn } from 'watch-and-learn';
import { BUILT_IN } from '../../src/simulate/built-in.js';
import { drivers } from '../../src/simulate/followers.js';
import { worldOf } from '../../src/simulate/world-of.js';
import { PowerLatency } from '../../src/tolls/network/latency.js';
import { randomCity, shapes } from '../support/cities.js';
import { playOut } from '../support/runs.js';
import { seedsTo } from '../support/thorough.js';

const run = (problem, drive) => playOut(learn({ maxRounds: 100, ...problem }), ({ tolls }) => drive(tolls));
const withCaps = (problem, cap) => ({
  ...problem,
  links: problem.links.map((link, i) => ({ ...link, max: cap(i) })),
});

describe('with link times', () => {
  it.each(Object.keys(shapes))('reaches the system optimum with %s latencies', (shape) => {
    for (const seed of seedsTo(shape === 'hinge' ? 1 : 3, 3)) {
      const city = randomCity(4, seed, shape);
      const { result } = run(city.problem, city.drive);
      expect(result.reason).toBe('converged');
      expect(result.rounds).toBeLessThanOrEqual(30);
      expect(city.gap(result.tolls)).toBeLessThan(1e-3);
    }
  });

  it('respects caps and untollable links, and still gains', () => {
    for (const seed of [1, 2, 3]) {
      const city = randomCity(3, seed);
      const cap = (link) => [0, 1, 50][link % 3];
      const { actions, result } = run(withCaps(city.problem, cap), city.drive);
      for (const { tolls } of [...actions, result])
        expect(tolls.every((toll, link) => toll >= 0 && toll <= cap(link))).toBe(true);
      expect(city.gap(result.tolls)).toBeLessThan(0.9);
    }
  });

  it("closes Braess's shortcut when only that can be tolled", () => {
    const scenario = BUILT_IN.get('braess')();
    const world = worldOf(scenario);
    const { result } = run(
      withCaps(scenario.problem, (link) => (link === 4 ? 2 : 0)),
      (tolls) => world.reply(tolls).observation,
    );
    expect(world.reply(result.tolls).objective).toBeCloseTo(1.5, 4);
  });

  describe("on Pigou's two roads, with times x and 1", () => {
    const problem = {
      kind: 'tolling',
      noisy: false,
      links: [
        { from: 1, to: 2 },
        { from: 1, to: 2 },
      ],
      trips: [{ from: 1, to: 2, demand: 1 }],
    };
    const roads = (fixed) =>
      drivers(
        problem,
        [
          [0, 1],
          [fixed, 0],
        ].map(([free, delay]) => new PowerLatency({ free, delay, capacity: 1, power: 1 })),
      );

    it('posts the cap when it is below the ideal toll of 1/2', () => {
      const { result } = run(
        withCaps(problem, (link) => [0.2, 0][link]),
        roads(1),
      );
      expect(result.tolls[0]).toBeCloseTo(0.2, 6);
    });

    it('posts no toll when only the wrong road can be tolled', () => {
      expect(
        run(
          withCaps(problem, (link) => [0, 5][link]),
          roads(1),
        ).result.tolls,
      ).toEqual([0, 0]);
    });

    it('finds a gain that small tolls do not reveal', () => {
      // With the other road at 1.8 the optimum is x = 0.9, for a total of 0.99.
      expect(roads(1.8)(run(problem, roads(1.8)).result.tolls).totalTime).toBeCloseTo(0.99, 5);
    });
  });
});
