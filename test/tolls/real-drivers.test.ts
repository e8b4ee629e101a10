import { describe, expect, it } from 'vitest';
import { worldOf } from '../../src/simulate/world-of.js';
import { city, driveOut, twoRoads } from '../support/roads.js';
import { seedsTo } from '../support/thorough.js';

const classes = [
  { share: 0.5, valueOfTime: 0.4 },
  { share: 0.5, valueOfTime: 2 },
];

describe('with exact feedback', () => {
  it('says nothing, and claims the true gain, when the problem is true', () => {
    const { result, reasons, truth } = driveOut(twoRoads());
    // The equilibrium has 666⅔ on the first road and the optimum 500: totals of 23,333⅓ and 22,500.
    expect(truth).toBeCloseTo(2500 / 3, 4);
    expect(result.gain.low).toBeCloseTo(truth, 4);
    expect([reasons, result.warnings, result.objective]).toEqual([[], undefined, 'time']);
  });

  it.each([1 / 3, 40])('learns a value of time of %d', (valueOfTime) => {
    const { result, reasons, won } = driveOut(city(1), { drivers: { valueOfTime } });
    expect(result.valueOfTime / valueOfTime).toBeCloseTo(1, 4);
    expect(won).toBeGreaterThan(0.999);
    expect(reasons).toContain('valueOfTime');
  });

  it('takes a value of time that is given, without a word', () => {
    const { result, reasons } = driveOut(twoRoads(), {
      problem: { valueOfTime: 0.2 },
      drivers: { valueOfTime: 0.2 },
    });
    // Marginal-cost tolls are 10 and 5 minutes.
    expect(result.tolls[0] - result.tolls[1]).toBeCloseTo(5 * 0.2, 5);
    expect(reasons).toEqual([]);
  });

  it.each([{ tripsFactor: 0.9 }, { tripsError: 0.3 }])('is not misled by a wrong table: %o', (drivers) => {
    for (const seed of [1, 2]) {
      const { reasons, won, holds } = driveOut(city(seed), { drivers });
      expect([won > 0.99, holds, reasons[0]]).toEqual([true, true, 'tripsTable']);
    }
  });

  const quietOn = (isQuiet) => {
    const scenario = city(1);
    const quiet = worldOf({ ...scenario, follower: { ...scenario.follower, tripsFactor: 0.9 } });
    return (seen, round, tolls) => (isQuiet(round) ? quiet.reply(tolls).observation : seen);
  };

  it.each([1, 2, 3, 4])('takes no credit for a quiet day in round %d', (day) => {
    const { reasons, won, holds } = driveOut(city(1), { spoil: quietOn((round) => round === day) });
    expect([won > 0.999, holds]).toEqual([true, true]);
    expect(reasons).toContain('demandMoves');
  });

  it('takes no credit for a quiet last day', () => {
    const { holds, truth } = driveOut(city(1), {
      problem: { maxRounds: 3 },
      spoil: quietOn((round) => round === 3),
    });
    expect([holds, truth >= 0]).toEqual([true, true]);
  });

  it('takes no credit for the end of roadworks', () => {
    const scenario = city(1);
    const latencies = scenario.follower.latencies.map((shape) => ({ ...shape, free: 1.2 * shape.free }));
    const works = worldOf({ ...scenario, follower: { ...scenario.follower, latencies } });
    const spoil = (seen, round, tolls) => (round < 4 ? works.reply(tolls).observation : seen);
    const { won, holds, reasons } = driveOut(scenario, { spoil });
    expect([won > 0.99, holds]).toEqual([true, true]);
    expect(reasons).toContain('demandMoves');
  });

  it('goes on as a noisy run when demand moves every day', () => {
    const { result, standing, won } = driveOut(city(1), { drivers: { dailySpread: 0.02 } });
    expect([result.reason, standing[0], won > 0.9]).toEqual(['maxRounds', 'notExact', true]);
  });

  it('aims at welfare, and not at an empty road, when trips are given up', () => {
    // One road takes 10 + x/100, and the x-th trip is worth 60 − x/25. The optimum is 833⅓ trips at a toll of 8⅓.
    const { problem, follower } = twoRoads();
    const { result, standing } = driveOut(
      {
        problem: { ...problem, valueOfTime: 1, links: problem.links.slice(1) },
        follower: { ...follower, latencies: [{ free: 10, delay: 10, capacity: 1000, power: 1 }] },
      },
      { drivers: { elastic: { form: 'linear', elasticity: 0.5 } } },
    );
    expect(Math.abs(result.tolls[0] / (25 / 3) - 1)).toBeLessThan(0.01);
    expect(Math.abs(result.gain.estimate / (2500 / 3) - 1)).toBeLessThan(0.01);
    expect([result.objective, standing]).toEqual(['welfare', ['elasticDemand']]);
  });

  it('does not take detours for trips given up', () => {
    for (const seed of seedsTo(1, 3))
      expect(driveOut(city(seed), { drivers: { logit: 0.6 } }).result.objective).toBe('time');
  });

  it('treats rounding dust as no flow', () => {
    const { problem, follower } = twoRoads();
    // Empty at the equilibrium, and in use at the optimum.
    const unused = { free: 28, delay: 1, capacity: 1000, power: 4 };
    const scenario = {
      problem: { ...problem, links: [...problem.links, { from: 1, to: 2 }] },
      follower: { ...follower, latencies: [...follower.latencies, unused] },
    };
    const withDust = (dust) => (seen) => ({ ...seen, flows: seen.flows.map((flow) => flow || dust) });
    const clean = driveOut(scenario);
    expect(clean.won).toBeCloseTo(1, 4);
    for (const dust of [2e-15, -1e-15])
      expect(driveOut(scenario, { spoil: withDust(dust) }).actions).toEqual(clean.actions);
  });
});

describe.each([0, 0.02])('with noise %d, and drivers who break the model', (noise) => {
  it.each([
    ['routeChoice', { logit: 0.6 }],
    ['slowAdjustment', { reconsider: 0.3 }],
    ['valueOfTime', { classes }],
    ['slowAdjustment', { logit: 0.6, reconsider: 0.4, classes }],
  ])('never ends worse than the start, and warns of %s', (reason, drivers) => {
    const runs = seedsTo(2, 3).map((seed) => driveOut(city(seed), { drivers: { ...drivers, noise } }));
    for (const { won, holds, standing } of runs) {
      expect(won).toBeGreaterThanOrEqual(0);
      expect(holds || standing.length > 0).toBe(true);
    }
    expect(runs.flatMap(({ reasons }) => reasons)).toContain(reason);
    expect(Math.max(...runs.map(({ won }) => won))).toBeGreaterThan(0.5);
  });
});

describe('with noisy feedback', () => {
  it('learns the value of time, and claims what it won', () => {
    const { result, won, truth } = driveOut(city(1), { drivers: { valueOfTime: 1 / 3, noise: 0.01 } });
    expect(result.valueOfTime).toBeCloseTo(1 / 3, 1);
    expect(won).toBeGreaterThan(0.9);
    expect(result.gain.estimate / truth).toBeCloseTo(1, 0);
  });

  it('notices elastic demand', () => {
    const elastic = { form: 'constant-elasticity', elasticity: 0.4 };
    const { result, won } = driveOut(city(1), { drivers: { elastic, noise: 0.01 } });
    expect([result.objective, won > 0.9]).toEqual(['welfare', true]);
  });

  it('keeps the starting tolls when the totals contradict the model', () => {
    // Tolls send traffic to roads outside the problem, which only the total shows.
    const spoil = (seen, _, tolls) => ({
      ...seen,
      totalTime: seen.totalTime * (1 + tolls.reduce((a, b) => a + b) / 100),
    });
    const { result, standing, reasons } = driveOut(city(1), { drivers: { noise: 0.01 }, spoil });
    expect(result.tolls.every((toll) => toll === 0)).toBe(true);
    expect(result.gain).toEqual({ estimate: 0, low: 0, high: 0 });
    expect(standing).toContain('noGain');
    expect(reasons).toContain('forecast');
  });

  it('does not take a fall in all times for its own doing', () => {
    const spoil = ({ flows, times, totalTime }, round) => ({
      flows,
      times,
      totalTime: totalTime * (1 - round / 400),
    });
    const { result, truth } = driveOut(city(1), { drivers: { noise: 0.01 }, spoil });
    expect(result.gain.low).toBeLessThanOrEqual(truth);
  });

  it('gives a warning once, just before the action of its round', () => {
    const { messages } = driveOut(city(1), {
      problem: { maxRounds: 30 },
      drivers: { valueOfTime: 0.2, noise: 0.01 },
    });
    const places = messages.flatMap(({ reason }, k) => (reason === 'valueOfTime' ? k : []));
    expect(places).toHaveLength(1);
    const next = messages.slice(places[0]).find(({ type }) => type === 'action');
    expect(next.round).toBe(messages[places[0]].round);
  });
});

describe('with readings that cannot be right', () => {
  const busiest = (scenario) => {
    const { flows } = worldOf(scenario).reply(scenario.problem.links.map(() => 0)).observation;
    return flows.indexOf(Math.max(...flows));
  };

  it.each([0, 0.01])('sets aside a counter that sticks at 0, with noise %d', (noise) => {
    const link = busiest(city(1));
    const spoil = ({ flows, times }, round) => ({ flows: round > 4 ? flows.with(link, 0) : flows, times });
    const { result, truth, standing } = driveOut(city(1), {
      problem: { maxRounds: 30 },
      drivers: { noise },
      spoil,
    });
    expect(standing).toContain('readings');
    expect(truth).toBeGreaterThanOrEqual(0);
    expect(result.gain.low).toBeLessThanOrEqual(truth);
  });

  it('takes no credit for traffic that a counter begins to miss', () => {
    const link = busiest(city(1));
    const spoil = ({ flows, times }, round) => ({
      flows: round > 6 ? flows.with(link, flows[link] / 2) : flows,
      times,
    });
    const { result, truth } = driveOut(city(1), {
      problem: { maxRounds: 19 },
      drivers: { noise: 0.01 },
      spoil,
    });
    expect(result.gain.low).toBeLessThanOrEqual(truth);
  });

  it('uses flows and times when the total is in hours and they are in minutes', () => {
    const { holds, won, standing } = driveOut(city(1), {
      spoil: (seen) => ({ ...seen, totalTime: seen.totalTime / 60 }),
    });
    expect([holds, won > 0.999, standing]).toEqual([true, true, ['readings']]);
  });

  it('takes no credit for a wet first day in a short run', () => {
    const spoil = ({ flows, times }, round) => ({
      flows,
      times: times.map((time) => time * (round === 1 ? 1.05 : 1)),
    });
    expect(driveOut(city(1), { problem: { maxRounds: 4 }, spoil }).holds).toBe(true);
  });

  it('says so when the starting tolls were not seen again', () => {
    expect(driveOut(city(1), { problem: { maxRounds: 4 } }).standing).toEqual(['unchecked']);
  });

  it('widens the interval for rounded readings', () => {
    const spoil = ({ flows, times }) => ({
      flows: flows.map(Math.round),
      times: times.map((time) => Math.round(10 * time) / 10),
    });
    const { holds, result } = driveOut(city(1), { problem: { maxRounds: 12 }, spoil });
    expect([holds, result.gain.high > result.gain.low]).toEqual([true, true]);
  });
});

describe('with tolls in cents', () => {
  const drivers = { valueOfTime: 25 };

  it('tries a tick, however coarse it looks', () => {
    const link = (k) => (k === 0 ? { tick: 125, max: 1000 } : { max: 0 });
    expect(driveOut(twoRoads(), { link, drivers }).result.tolls).toEqual([125, 0]);
  });

  it('tests louder until drivers answer, from noisy totals alone', () => {
    const { won } = driveOut(city(1), {
      problem: { maxRounds: 50 },
      drivers: { ...drivers, noise: 0.005, showsTimes: false },
    });
    expect(won).toBeGreaterThan(0.5);
  });

  it('overrules a value of time that was given for an hour', () => {
    const { result, standing } = driveOut(city(1), {
      problem: { valueOfTime: 1500, maxRounds: 40 },
      drivers: { ...drivers, noise: 0.01 },
    });
    expect(result.valueOfTime / 25).toBeCloseTo(1, 0);
    expect(standing).toContain('valueOfTime');
  });
});
