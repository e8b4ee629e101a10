import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, inject, it } from 'vitest';
import { learn } from 'watch-and-learn';
import { sum, tabulate } from '../../src/math/vector.js';
import { simulatedShop } from '../../src/simulate/shop/simulated-shop.js';
import { slowCity } from '../support/cities.js';
import { until } from '../support/kafka.js';
import { TEA, opening, useBroker } from '../support/on-broker.js';
import { playOut } from '../support/runs.js';
import { messagesOf } from '../support/shop-events.js';
import { noisySales, randomShop } from '../support/shops.js';

const HOUR = 3_600_000;
const LAG = 'watch_and_learn_lag{partition="0"}';
const about = (name, messages) => messages.filter(({ market }) => market === name);
/** A dead letter has only a large message's start. */
const roundOfLetter = ({ message }) => Number(/"round":(\d+)/.exec(message)[1]);
const signed = (market, messages) => messages.map((message) => ({ ...message, market }));

function pricingMarket(seed, rounds) {
  const shop = randomShop('logit', 2, { seed, costs: 'known' });
  const problem = { ...shop.problem, noisy: seed % 5 > 0, maxRounds: rounds };
  const answer = ({ round, prices }) =>
    round === 9
      ? { round, skip: true }
      : { round, ...noisySales(shop, problem.noisy ? 0.1 : 0, 100 * seed + round)(prices) };
  const unbroken = () => {
    const { actions, result } = playOut(learn(problem), answer);
    return [...actions, result];
  };
  return { name: `market-${seed}`, problem, answers: (action) => [answer(action)], unbroken };
}

/** Its till sends each line with an id, and some of yesterday's again. */
function shopMarket(seed, rounds) {
  const shop = simulatedShop(
    { goods: 3, stores: 2, days: rounds, volume: 4, sales: 'lines', scarce: 0.4 },
    seed,
  );
  const problem = { ...shop.problem, maxRounds: rounds };
  const sent = [];
  let repeats = [];
  const answers = ({ changes }) => {
    shop.post(changes);
    const events = shop
      .trade()
      .events.map((event, k) => (event.type === 'sale' ? { ...event, id: sent.length + k } : event));
    sent.push(...events);
    const all = [...repeats, ...events];
    repeats = events.filter(({ type }) => type === 'sale').slice(0, 5);
    return all;
  };
  return { name: `shop-${seed}`, problem, answers, unbroken: () => messagesOf(problem, sent) };
}

describe.skipIf(!inject('hasKafka'))('through faults on a real broker', () => {
  const broker = useBroker();
  const city = slowCity();

  it('answers others while one market decides, and sets that one aside once for all workers', async () => {
    const stage = await broker.newStage();
    const [actions, letters] = await Promise.all(
      [stage.topics.actions, stage.topics.deadLetters].map((topic) => stage.collect(topic)),
    );
    const first = stage.serve();
    const skips = [2, 3].map((round) => ({ round, skip: true }));
    await stage.send([city.opening, city.answer, ...skips].map((message) => ['city', message]));
    await until("the city's first action", () => actions.length);
    await stage.send([['tea', opening({ ...TEA, noisy: true })]]);
    for (let round = 1; round <= 10; round++) {
      await until(`round ${round}`, () => about('tea', actions).length === round);
      expect((await first.get('/health')).status).toBe(200);
      await stage.send([['tea', { round, quantities: [40 + round] }]]);
    }
    await until('the lag to be its messages', async () => (await first.metric(LAG)) === 3);
    expect((await (await first.get('/markets')).json()).markets.map(({ name }) => name).sort()).toEqual([
      'city',
      'tea',
    ]);
    expect(about('city', actions)).toHaveLength(1);
    expect(await first.stop()).toBe(0);

    const strict = stage.serve(['--decision-seconds', '3']);
    await until('its messages to be refused', () => letters.length === 3);
    expect(letters.map(roundOfLetter)).toEqual([1, 2, 3]);
    await until('the metric', async () => (await strict.metric('watch_and_learn_set_aside_markets')) === 1);
    expect(strict.logged('market is set aside, and keeps its last action')).toMatchObject([
      { market: 'city' },
    ]);
    await strict.stop();

    // This one would try for ten minutes.
    stage.serve();
    const revival = [city.answer, { type: 'edit', problem: city.problem }, { round: 1, skip: true }];
    await stage.send(revival.map((message) => ['city', message]));
    await until('round 2', () => about('city', actions).at(-1).round === 2);
    expect(about('city', actions).map(({ type }) => type)).toEqual([
      'action',
      'setAside',
      ...tabulate(4, () => 'error'),
      'action',
    ]);
  });

  it("pauses a partition with too much waiting, and ends a shop's round by the wall clock only once it has caught up", async () => {
    const stage = await broker.newStage();
    const actions = await stage.collect(stage.topics.actions);
    const first = stage.serve();
    const start = Date.now() - 1.5 * HOUR;
    const problem = { kind: 'shop', period: 'hour', from: new Date(start).toISOString(), goods: TEA.goods };
    const sales = [1, 2].map((id) => ({
      type: 'sale',
      time: problem.from,
      good: 'tea',
      quantity: 10 * id,
      price: 3,
      id,
    }));
    await stage.send([['city', city.opening]]);
    await until("the city's first action", () => actions.length);
    await first.stop();
    await stage.send([
      ['city', city.answer],
      ['shop', opening(problem)],
      ['shop', sales[0]],
    ]);
    for (let k = 0; k < 42; k++)
      await stage.send([['city', { round: 2, skip: true, note: 'x'.repeat(880_000) }]]);
    await stage.send([['shop', sales[1]]]);

    const second = stage.serve(['--decision-seconds', '10']);
    await until("the shop's second round", () => about('shop', actions).length === 2);
    expect(second.logged('too much waits for slow markets, so the partition is paused')).not.toEqual([]);
    await second.stop();

    // Snapshots have been written since those 37 MB, so they are not read again.
    const third = stage.serve();
    await stage.send([...sales, { type: 'close' }].map((message) => ['shop', message]));
    await until('the result', () => about('shop', actions).length === 3);
    expect(third.logged('restored')[0].bytes).toBeLessThan(2_000_000);
    const events = [...sales, { type: 'clock', time: new Date(start + HOUR).toISOString() }];
    expect(about('shop', actions)).toEqual(
      signed('shop', messagesOf({ ...problem, clock: 'events' }, events)),
    );
    const history = await stage.collect(stage.topics.history);
    await until('the history', () => history.some(({ type }) => type === 'result'));
    expect(history.filter(({ type, units }) => units ?? type === 'clock')).toMatchObject([
      { round: 1, units: [30] },
      { type: 'clock', round: 2 },
    ]);
  });

  it('loses and doubles no round through kills, a join, a frozen worker and a broker restart', async () => {
    const [ROUNDS, KILLS] = [26, 6];
    const markets = [
      ...tabulate(30, (seed) => pricingMarket(seed, ROUNDS)),
      ...tabulate(4, (seed) => shopMarket(seed, ROUNDS)),
    ];
    const stage = await broker.newStage(4);
    // Three workers and the broker may share two cores, and a starved worker must not pass for a frozen one.
    const serve = (...more) => stage.serve(['--session-timeout', '6', '--threads', '1', ...more]);
    const seen = [];
    let held = [];
    // Rounds are let through a few at a time, so that every fault lands in the middle of the run.
    let allowed = 0;
    const release = () => {
      const due = held.filter(({ round }) => round <= allowed);
      held = held.filter(({ round }) => round > allowed);
      const answers = due.flatMap((action) =>
        markets
          .find(({ name }) => name === action.market)
          .answers(action)
          .map((answer) => [action.market, answer]),
      );
      if (answers.length > 0) void stage.send(answers);
    };
    await stage.listen(stage.topics.actions, (messages) => {
      seen.push(...messages);
      held.push(...messages.filter(({ type, market }) => type === 'action' && market !== 'city'));
      release();
    });
    const advance = async () => {
      const before = seen.length;
      allowed += 2;
      release();
      await until('progress', () => seen.length > before);
    };

    const workers = [serve(), serve()];
    await stage.send([
      ['city', city.opening],
      ['city', city.answer],
      ...markets.map(({ name, problem }) => [name, opening(problem)]),
    ]);
    for (let kill = 0; kill < KILLS; kill++) {
      await advance();
      await stage.send([['city', { round: 2 + kill, skip: true }]]);
      await sleep(12 * kill);
      await workers[kill % 2].stop('SIGKILL');
      workers[kill % 2] = serve();
    }
    const shares = (group) => group.map(({ partitions }) => partitions.length);
    workers.push(serve());
    await until('three workers', () => !shares(workers).includes(0) && sum(shares(workers)) === 4);
    await Promise.all(workers.map((worker) => worker.ready()));

    const [frozen, ...others] = workers;
    await advance();
    frozen.child.kill('SIGSTOP');
    await until('the eviction', () => sum(shares(others)) === 4);
    await advance();
    frozen.child.kill('SIGCONT');
    await advance();
    allowed += 2;
    release();
    await broker.own?.restart();
    allowed = ROUNDS;
    release();
    await until(
      'every result',
      () => seen.filter(({ type }) => type === 'result').length >= markets.length,
      180,
    );
    expect(about('city', seen)).toMatchObject([{ type: 'action', round: 1 }]);
    expect(await Promise.all(workers.map((worker) => worker.stop()))).toEqual([0, 0, 0]);

    // What has waited for the city through all that is taken once, in order.
    const letters = await stage.collect(stage.topics.deadLetters);
    serve('--decision-seconds', '2');
    await until("the city's messages", () => about('city', letters).length > KILLS);
    expect(about('city', letters).map(roundOfLetter)).toEqual(tabulate(KILLS + 1, (k) => k + 1));
    for (const { name, unbroken } of markets) expect(about(name, seen)).toEqual(signed(name, unbroken()));
  }, 600_000);
});
