import { from, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { learn } from 'watch-and-learn';
import { resume } from '../../dist/src/problems/resume.js';
import { Tally } from '../../dist/src/shop/intake/tally.js';
import { checkpointOf, readCheckpoint } from '../../dist/streams/store/format/checkpoint.js';
import { pack, unpack } from '../../dist/streams/store/format/packed-rounds.js';
import { LARGEST_RECORD, Outbox } from '../../dist/streams/kafka/outbox.js';
import { Transcript, problemRecord } from '../../dist/src/problems/transcript.js';
import { seeded } from '../../src/math/random.js';
import { tabulate } from '../../src/math/vector.js';
import { randomCity } from '../support/cities.js';
import { MemoryPartition } from '../support/memory-partition.js';
import {
  CAFE,
  CHAIN,
  TEA,
  chasing,
  clock,
  feed,
  on,
  sale,
  shuffled,
  tradingDays,
} from '../support/shop-events.js';

const pricing = { kind: 'pricing', goods: [TEA] };
const answers = (count, first = 1) =>
  tabulate(count, (k) => ({ round: first + k, quantities: [40 + ((7 * k) % 11)] }));
const alone = (problem, inputs) =>
  lastValueFrom(from(inputs).pipe(learn(problem, { warnings: true }), toArray()));
const to = (market, messages) => messages.map((message) => [market, message]);
const open = (problem, run?) => ({ type: 'open', problem, run });
const CLOSE = { type: 'close' };

/** Every kind of event, with some late, some early and some sent twice. */
function untidyEvents(seed, length) {
  const random = seeded('untidy', seed);
  const days = tradingDays(seed, length);
  return days.flatMap(({ day, notices, lines }) => [
    ...notices,
    ...lines.slice(2),
    ...(days[day - 3]?.lines.slice(0, 4) ?? []),
    ...shuffled(days[day]?.notices ?? [], random).slice(0, 3),
    clock(day + 1),
  ]);
}

async function started() {
  const partition = new MemoryPartition();
  await partition.restore();
  return partition;
}

describe("a partition's history", () => {
  it.each([1, 2, 3])(
    'gives the messages of unbroken runs through crashes, delays and snapshots, seed %i',
    async (seed) => {
      const random = seeded('crashes', seed);
      const events = untidyEvents(seed, 18);
      const scripts = {
        shop: [open(CHAIN), ...events, CLOSE],
        twice: [open(pricing), ...answers(9), CLOSE, open({ ...pricing, seed: 2 }), ...answers(6), CLOSE],
      };
      const input = Object.entries(scripts)
        .flatMap(([market, script]) =>
          script.map((message, k) => ({ market, message, at: k / script.length })),
        )
        .sort((a, b) => a.at - b.at)
        .map(({ market, message }) => [market, message]);

      const partition = await started();
      let release = () => {};
      for (let position = 0; position < input.length;) {
        const slice = input.slice(position, position + 1 + Math.floor(40 * random()));
        const pace = random();
        if (pace < 0.5) release();
        if (pace < 0.2) {
          partition.executor.gate = new Promise((resolve) => (release = resolve));
        }
        void partition.take(slice);
        if (random() < 0.85) {
          await partition.commit(random() < 0.3 ? 1e9 : 0);
          position += slice.length;
          if (random() < 0.7) continue;
        }
        await partition.restore(random() < 0.9);
      }
      release();
      await partition.settle();

      const heard = (name) => partition.said.filter(({ market }) => market === name);
      const signed = (market, messages) => messages.map((message) => ({ ...message, market }));
      expect(heard('shop')).toEqual(signed('shop', await alone(CHAIN, events)));
      expect(heard('twice')).toEqual(
        signed('twice', [
          ...(await alone(pricing, answers(9))),
          ...(await alone({ ...pricing, seed: 2 }, answers(6))),
        ]),
      );
      for (const kind of ['waiting', 'snapshot'])
        expect(partition.log.some(({ key }) => key.includes(kind))).toBe(true);
    },
  );

  it('stores no message that is answered in time', async () => {
    const partition = await started();
    await partition.settle(to('tea', [open(pricing), ...answers(3)]));
    expect(partition.log.filter(({ key }) => key.includes('waiting'))).toEqual([]);
  });

  it('is read neither for closed markets nor for ever, and remembers the runs that have ended', async () => {
    const partition = await started();
    await partition.settle(to('silent', [open(pricing), ...answers(2)]));
    const wordy = { ...pricing, name: 'x'.repeat(100_000) };
    for (let run = 1; run <= 100; run++) await partition.settle(to('brief', [open(wordy, run), CLOSE]));
    expect(await partition.restore()).toBeLessThan(partition.log.length / 5);
    await partition.settle([['brief', open(pricing, 1)], ...to('silent', answers(1, 3))]);
    expect(partition.letters).toMatchObject([{ reason: 'run 1 has ended' }]);
    expect(partition.said.at(-1)).toMatchObject({ market: 'silent', round: 4 });
  });

  it('cuts records that are too large, and joins them again', async () => {
    const goods = tabulate(2500, (k) => ({ ...TEA, name: `${k} ${'é'.repeat(200)}` }));
    const sales = goods.map(({ name }, k) => sale(on(1, 9), 1, { good: name, id: k }));
    const partition = await started();
    await partition.settle(to('large', [open({ ...CAFE, goods }), ...sales]));
    const totals = () => [...partition.markets.runs()][0][1].market.machine.tally.inbox.save();
    const before = structuredClone([...totals()]);
    for (const renew of [false, true]) {
      if (renew) await partition.snapshot();
      await partition.restore();
      expect(JSON.stringify([...totals()])).toBe(JSON.stringify(before));
    }
    expect(new Set(partition.log.filter(({ headers }) => headers).map(({ key }) => String(key))).size).toBe(
      2,
    );
    expect(Math.max(...partition.log.map(({ value }) => value.length))).toBeLessThanOrEqual(LARGEST_RECORD);
  });

  it('sends a large action in parts', () => {
    const changes = tabulate(30_000, (k) => ({ good: `good ${k}`, price: 2.5, was: 2, why: 'test' }));
    const outbox = new Outbox();
    outbox.say('large', JSON.stringify({ type: 'action', round: 7, changes }));
    const parts = outbox.actions.map(({ value }) => JSON.parse(value));
    expect(parts).toMatchObject([1, 2].map((part) => ({ type: 'action', round: 7, part, parts: 2 })));
    expect(parts.flatMap((part) => part.changes)).toEqual(changes);
  });
});

describe('a snapshot', () => {
  it("gives a shop's books again, however long it has run", () => {
    const events = untidyEvents(4, 45).filter(
      ({ name, good }) => !/^(bun|ale) (?![123]$)/.test(name ?? good),
    );
    const unbroken = feed(new Tally(CHAIN), events, chasing);
    let tally = new Tally(CHAIN);
    const seen = [];
    for (let k = 0; k < events.length; k += 37) {
      seen.push(...feed(tally, events.slice(k, k + 37), chasing));
      tally = readCheckpoint(checkpointOf({ past: tally })).past;
    }
    expect(seen).toEqual(unbroken);
  });

  const city = randomCity(2, 1);
  const random = seeded('window');
  const noisy = (value) => value * (0.9 + 0.2 * random());
  const traffic = (tolls) => {
    const { flows, times } = city.drive(tolls);
    return { flows: flows.map(noisy), times: times.map(noisy) };
  };
  it.each([
    ['prices', pricing, 805, () => [noisy(3)], ([price]) => ({ quantities: [noisy(400 / price ** 2)] })],
    ['tolls', { ...city.problem, noisy: true }, 310, () => city.problem.links.map(() => random()), traffic],
  ])(
    'keeps only the window of a learner of %s, which then acts as if it had every round',
    async (field, problem, window, act, respond) => {
      const history = tabulate(3, act).map((action) => ({ [field]: action, ...respond(action) }));
      const whole = new Transcript(problemRecord(problem, history));
      let kept = new Transcript(problemRecord(problem, history), true);
      const next = (past) => lastValueFrom(from([]).pipe(resume(problem, past), toArray()));
      for (let round = 1; round <= window + 130; round++) {
        const action = act();
        const observation = {
          type: 'observation',
          round,
          ...(round % 17 === 0 ? { skip: true } : respond(action)),
        };
        for (const each of [whole, kept]) {
          each.add({ type: 'action', round, [field]: action });
          each.add(observation);
        }
        if (round % 100 === 0) kept = unpack(pack(kept), true);
        if (round > window + 120) expect(await next(structuredClone(kept.past))).toEqual(await next(whole));
      }
      expect(kept.rounds.filter(({ observation }) => !observation.skip)).toHaveLength(window);
    },
  );
});
