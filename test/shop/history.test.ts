import { readFileSync, writeFileSync } from 'node:fs';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { sdOf } from '../../src/core/findings.js';
import { DemandModel } from '../../src/demand/demand-model.js';
import { stepsOf } from '../../src/demand/steps.js';
import { sum, tabulate } from '../../src/math/vector.js';
import { startAfter } from '../../src/shop/intake/history.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { panelOfBooks } from '../../src/shop/model/panel-of-books.js';
import { isPairDue, nextPair } from '../../src/shop/model/spells.js';
import { needsPlan } from '../../src/shop/policy/due.js';
import { cli, scratch } from '../support/cli.js';
import { learnShop, onJournal, recordsIn } from '../support/journals.js';
import { wiggle } from '../support/panels.js';
import { HABITS, playAfter } from '../support/shop-history.js';
import { goodsOf } from '../support/small-shop.js';

const file = scratch();
const PAST = 80;
const STORES = ['A', 'B'];
const on = (day: number) => new Date(Date.UTC(2024, 0, day)).toISOString().slice(0, 10);
const problemOf = (more = {}) =>
  parseShopProblem({
    kind: 'shop',
    from: on(PAST + 1),
    clock: 'events',
    stores: STORES,
    goods: goodsOf(2),
    ...more,
  });

/** The best price is 12. */
const demand = (price: number) => 200 * Math.exp((10 - price) / 7);
const sale = (day, good, store, price, share = 1) => {
  const quantity = Math.round(share * demand(price) * (1 + wiggle(0.02, day, good, store)));
  return { type: 'sale', time: on(day), good, store, price, quantity };
};
/** Far from the best, until the last days at 10 in A and 11 in B. */
const wandering = (day, good, store) =>
  day > PAST - 3 ? 10 + STORES.indexOf(store) : Number((7.5 + wiggle(1, day >> 2, good, store)).toFixed(2));

function historyOf({
  priceOf = wandering,
  names = ['g0', 'g1'],
  shareOn = (() => 1) as (day: number) => number,
} = {}) {
  const events = tabulate(PAST, (k) => k + 1).flatMap((day) => [
    ...names.flatMap((good) =>
      STORES.flatMap((store) => {
        const price = priceOf(day, good, store);
        return [
          { type: 'price', time: on(day), good, store, price },
          sale(day, good, store, price, shareOn(day)),
        ];
      }),
    ),
    { type: 'clock', time: on(day + 1) },
  ]);
  return { from: on(1), events };
}

/** Lets the learner price some days, and gives its messages and its true gain over the prices that it found. */
function trade(tally, days: number, share = 1, store?) {
  const [events, messages] = [new Subject(), []];
  const found = tally.ledger.books().prices;
  events.pipe(learnShop(tally, store)).subscribe((message) => messages.push(message));
  const profit = (price) => (price - 5) * demand(price) * share;
  let gain = 0;
  for (let left = days; left > 0; left--) {
    const { round, prices, goods } = tally.ledger.books();
    prices.forEach((price, line) => {
      events.next(sale(round, goods[line >> 1].name, STORES[line % 2], price, share));
      gain += profit(price) - profit(found[line]);
    });
    events.next({ type: 'clock', time: on(round + 1) });
  }
  events.complete();
  const actions = messages.filter(({ type }) => type === 'action');
  return { messages, actions, result: messages.at(-1), gain };
}

const start = (problem = problemOf(), history = historyOf(), now?) => startAfter(problem, history, now).tally;
const pin = (tally) =>
  tally.ledger.catalogue.keys.forEach((good) =>
    tally.enterNew([{ type: 'price', time: tally.ledger.openedAt, good, pinned: true }]),
  );

describe('a shop that starts from a history', () => {
  it("acts at once on what it taught, from each store's own prices, whatever their hold", () => {
    const { actions, result } = trade(start(problemOf({ hold: 30 })), 0);
    expect(actions[0]).toMatchObject({ round: PAST + 1, from: `${on(PAST + 1)}T00:00:00Z` });
    const inStore = (store) => actions[0].changes.filter((change) => change.store === store);
    expect(inStore('A').map(({ was }) => was)).toEqual([10, 10]);
    expect(inStore('B').map(({ was }) => was)).toContain(11);
    expect(result.gain).toBeNull();
    for (const { elasticity } of result.elasticities) expect(elasticity.estimate).toBeCloseTo(-1.5, 0);
  });

  it('claims nothing where it changed nothing, though the stores and the past differ from `start`', () => {
    const tally = start();
    pin(tally);
    const { gain } = trade(tally, 10).result;
    expect(gain.since).toBe(PAST + 1);
    for (const end of ['estimate', 'low', 'high']) expect(gain[end]).toBeCloseTo(0, 1);
  });

  it('measures its gain against the prices that it found, and spends no budget on the past', () => {
    const { result, gain, actions } = trade(start(problemOf({ budget: 6000 })), 40);
    expect(actions.filter(({ brake }) => brake)).toEqual([]);
    expect(gain).toBeGreaterThan(1000);
    expect(result.gain.low).toBeLessThan(gain);
    expect(result.gain.high).toBeGreaterThan(gain);
  });

  it('does not brake for a slump within the history', () => {
    const history = historyOf({ shareOn: (day) => (day > PAST - 9 ? 0.5 : 1) });
    expect(trade(start(problemOf(), history), 30, 0.5).actions.filter(({ brake }) => brake)).toEqual([]);
  });

  it("brakes back to each store's own prices", () => {
    const tally = start();
    trade(tally, 0);
    tally.finished = false;
    tally.edit(problemOf({ budget: 0 }));
    const { actions } = trade(tally, 8);
    expect(actions.find(({ brake }) => brake).brake).toBe('budget');
    expect([...tally.ledger.books().prices]).toEqual([10, 11, 10, 11]);
  });

  it("does not credit itself with a store's poor prices in the past, beside a control", () => {
    const priceOf = (day, _, store) => (store === 'B' ? 11 : day < PAST - 3 ? 7 : 10);
    const { result, gain } = trade(start(problemOf({ controls: ['B'] }), historyOf({ priceOf })), 40);
    // The past would add several times the true gain.
    expect(result.controlGain.estimate / gain).toBeCloseTo(1, 0);
  });

  it('keeps the past out of its first step, where a large shop has its days merged', () => {
    const goods = goodsOf(170);
    const tally = start(problemOf({ goods }), historyOf({ names: goods.map(({ name }) => name) }));
    tally.enter({ type: 'action', round: PAST + 1, from: on(PAST + 1), changes: [] });
    for (let day = PAST + 1; day < PAST + 40; day++) {
      for (const store of STORES) tally.inbox.take(sale(day, 'g0', store, 10));
      tally.advance(Date.parse(on(day + 1)));
    }
    const books = tally.ledger.books();
    const { steps } = new DemandModel(panelOfBooks(books)).cells;
    expect(steps.length).toBeLessThan(PAST);
    expect(steps.map(({ first }) => first)).toContain(PAST);
    const largest = stepsOf({ ...panelOfBooks(books), stores: 200 });
    expect(largest.map(({ first }) => first)).toContain(PAST);
  });

  it("counts the problem's stock, and its sale's first days, from its own first round", () => {
    const goods = goodsOf(2, { stock: 500, sellBy: on(PAST + 60), onlyDown: true });
    const tally = start(problemOf({ goods }));
    const books = tally.ledger.books();
    expect([...books.stock]).toEqual([500, 500, 500, 500]);
    expect(books.goods[0].sellBy).toBe(PAST + 60);
    expect(books.rounds.flatMap(({ soldOut }) => [...soldOut])).toEqual([]);
    expect(needsPlan(books, 0)).toBe(false);
  });

  it('begins in the present after twelve years, as young as any run, and then gains', () => {
    const today = PAST + 12 * 365;
    const tally = start(problemOf({ clock: 'wall' }), historyOf(), Date.parse(on(today)));
    const books = tally.ledger.books();
    expect([...books.prices]).toEqual([10, 11, 10, 11]);
    expect([0, 1].map((days) => isPairDue({ ...books, round: today + days }))).toEqual([false, true]);
    expect(nextPair(books)).toMatchObject({ number: 1, spell: 3 });
    const { result, gain, actions } = trade(tally, 30, 0.5);
    expect([actions[0].round, result.gain.since, result.rounds]).toEqual([today, today, 30]);
    expect(actions.filter(({ brake }) => brake)).toEqual([]);
    expect(gain).toBeGreaterThan(Math.max(0, result.gain.low));
  });
});

describe('its journal', () => {
  const session = (path, days, started?, problem = problemOf()) =>
    onJournal(path, problem, ({ tally, recorder }) => trade(tally, days, 1, recorder), { started });
  const started = (history = historyOf()) => startAfter(problemOf(), history);

  it('resumes exactly, and keeps its history when given another', () => {
    const whole = trade(start(), 12);
    session(file('a.jsonl'), 4, started());
    session(file('a.jsonl'), 4);
    const last = session(file('a.jsonl'), 4, started(historyOf({ priceOf: () => 15 })));
    expect(last.messages).toEqual(whole.messages.slice(8));
    expect(JSON.parse(cli(['replay', file('a.jsonl'), '--json']).stdout).differences).toEqual([]);
    const moved = problemOf({ from: on(PAST + 2) });
    expect(() => session(file('a.jsonl'), 0, undefined, moved)).toThrow('"from" has changed');
  });

  it('never takes half a history for the whole', () => {
    const { messages } = session(file('b.jsonl'), 0, started());
    const [whole, records] = [readFileSync(file('b.jsonl'), 'utf8'), recordsIn(file('b.jsonl'))];
    writeFileSync(file('b.jsonl'), whole.slice(0, whole.length >> 1));
    expect(session(file('b.jsonl'), 0, started()).messages).toEqual(messages);
    expect(recordsIn(file('b.jsonl'))).toEqual(records);
  });
});

describe('in simulated shops', () => {
  const runs = (habit, cold = false) =>
    tabulate(4, (seed) => playAfter(habit, seed + 1, { days: 60, cold, recipe: { goods: 12, groups: 3 } }));
  const lost = (some) => sum(some.map((run) => run.lost));

  it('a sound history loses less than a cold start', () =>
    expect(lost(runs(HABITS.sound))).toBeLessThan(0.8 * lost(runs(HABITS.sound, true))));

  it.each(['weekday', 'slump'])(
    'a history confounded by a %s does about as well as none, and claims no more',
    (habit) => {
      const played = runs(HABITS[habit]);
      const total = (part) => sum(played.map(part));
      expect(lost(played)).toBeLessThan(1.15 * lost(runs(HABITS[habit], true)));
      const sd = Math.sqrt(total(({ claim }) => sdOf(claim) ** 2));
      expect(total(({ claim, gain }) => claim.estimate - gain)).toBeLessThan(2 * sd);
      for (const { claim, gain } of played) expect(claim.low).toBeLessThan(gain);
    },
  );
});
