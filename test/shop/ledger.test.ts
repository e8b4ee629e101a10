import { describe, expect, it } from 'vitest';
import { Tally } from '../../src/shop/intake/tally.js';
import { contextValueFor } from '../../src/core/context.js';
import { CAUSES } from '../../src/shop/ledger/shelves.js';
import {
  CAFE,
  CHAIN,
  TEA,
  booksAfter,
  chasing,
  clock,
  count,
  edit,
  feed,
  on,
  priced,
  sale,
  tallyOf,
  tradingDays,
} from '../support/shop-events.js';

const toFive = ({ round }) => (round === 2 ? [{ line: 0, price: 5, why: 'better' }] : []);

describe("a price's last change", () => {
  function lastChange(events, policy?) {
    const tally = tallyOf(CAFE);
    feed(tally, events, policy);
    const { books, shelves } = tally.ledger.standingWith([]);
    const { was, causes } = shelves;
    return [was[0], books.prices[0], CAUSES[causes[0]], books.changedIn[0]];
  }

  it.each(['better', 'test', 'stock', 'rule'])("is the learner's, for the reason %s", (why) =>
    expect(lastChange([], () => [{ line: 0, price: 5, why }])).toEqual([2, 5, why, 1]),
  );

  it("is a person's, or the good's return to the shelf", () => {
    expect(lastChange([clock(2), priced(on(2, 9), 3), clock(3)], toFive)).toEqual([5, 3, 'manual', 2]);
    const back = [clock(2), edit(on(2, 9), { retired: true }), edit(on(3, 9), { retired: false }), clock(4)];
    expect(lastChange(back, toFive)).toEqual([5, 2, 'listed', 3]);
  });

  it('is the action, where a person restates its price later in the round', () =>
    expect(lastChange([clock(2), priced(on(2, 9), 5), clock(3)], toFive)).toEqual([2, 5, 'better', 2]));
});

it.each([
  [2, 20, 3],
  [14, 20, 2],
  [2, 6, 5],
])(
  'has the price that stood longest, with a change at hour %d and an action at %d',
  (changed, acted, longest) => {
    const events = [priced(on(2, changed), 3), clock(2, acted), sale(on(2), 1), clock(3)];
    expect(booksAfter(CAFE, events, toFive).rounds[0].shelf[0]).toBe(longest);
  },
);

it('has the last of the context values of a round, though that is the one it began with', () => {
  const heat = (time, value, more = {}) => ({ type: 'context', time, name: 'heat', value, ...more });
  for (const scope of [{}, { good: 'tea' }]) {
    const events = [heat(on(1), 1, scope), heat(on(2, 8), 2, scope), heat(on(2, 9), 1, scope), clock(3)];
    const { shop, goods } = booksAfter(CAFE, events).context.get('heat');
    expect(shop ?? goods.get(0)).toBe(1);
  }
});

it("keeps a store's context, or a good's there, until it is said of every store again", () => {
  const heat = (day, value, more = {}) => ({ type: 'context', time: on(day), name: 'heat', value, ...more });
  const [north, tea] = [{ store: 'north' }, { good: 'tea' }];
  const events = [
    heat(1, 1),
    heat(1, 5, tea),
    heat(2, 1, north),
    heat(3, 2, north),
    heat(4, 6, { ...tea, ...north }),
    heat(5, 1),
    heat(6, 5, tea),
    heat(7, 9),
  ];
  const tally = tallyOf(CHAIN);
  const seen = feed(tally, [...events, ...[2, 3, 4, 5, 6, 7].map((day) => clock(day))]).slice(1);
  expect(
    seen.map(({ context }) =>
      [0, 1, 2, 3].map((line) => contextValueFor(context.get('heat'), line >> 1, line % 2, 2)).join(''),
    ),
  ).toEqual(['5511', '5521', '6521', '6511', '5511', '5599']);
  expect(seen[0].context.get('heat').stores).toEqual(new Map([[0, 1]]));
});

it('was sold out in a round that began with none, though a return then put one back', () => {
  const { rounds, stock } = booksAfter(CAFE, [count(on(1), 0), sale(on(1, 9), -1), sale(on(1), 0), clock(2)]);
  expect([[...rounds[0].soldOut], stock[0]]).toEqual([[0], 1]);
});

it('counts a good as edited that is added already retired', () =>
  expect(
    booksAfter(CAFE, [edit(on(1, 9), { ...TEA, name: 'bun', retired: true }), clock(2)]).goods[2],
  ).toMatchObject({ retired: true, editedIn: 2 }));

const action = (round) => ({ type: 'action', round, from: '', changes: [] });
const sales = (fields) => ({
  type: 'sales',
  round: 120,
  open: [0],
  lines: [0],
  units: [1],
  revenue: [1],
  ...fields,
});
it.each([
  [action(120), 'no action of round 120 is due'],
  [action(121), 'no action of round 121 is due'],
  [{ type: 'clock', round: 120, time: 0 }, 'round 120 cannot open after round 120'],
  [{ type: 'clock', round: 1e12, time: 0 }, "past the calendar's end"],
  [{ type: 'history', from: '' }, 'a history comes once, before any action'],
  [sales({ lines: [0, 2] }), 'unknown good or store'],
  [sales({ open: [0, 1] }), 'unknown good or store'],
  [sales({ round: 5 }), 'round 5 can no longer be changed'],
  [sales({ round: 1e12 }), "past the calendar's end"],
])('refuses the entry %j, which no tally makes', (entry, message) => {
  const tally = tallyOf(CAFE);
  feed(tally, [clock(120)]);
  expect(() => tally.restore(entry)).toThrow(message);
});

it('is the same once saved and loaded, at any point', () => {
  // Some rounds get no action, and some events are early or late.
  const days = tradingDays(5, 18);
  const events = days.flatMap(({ day, notices, lines }) => [
    ...notices,
    ...lines.slice(2),
    ...(days[day - 3]?.lines.slice(0, 4) ?? []),
    ...(days[day]?.notices.slice(0, 3) ?? []),
    ...(day % 4 === 0 ? [] : [clock(day + 1)]),
  ]);
  let [tally, seen] = [tallyOf(CHAIN), []];
  for (let k = 0; k < events.length; k += 29) {
    seen = [...seen, ...feed(tally, events.slice(k, k + 29), chasing)];
    tally = Tally.load(structuredClone(tally.save()));
  }
  expect(seen).toEqual(feed(tallyOf(CHAIN), events, chasing));
});
