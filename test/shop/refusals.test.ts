import { describe, expect, it } from 'vitest';
import { InputError, learn, tally } from '../../src/index.js';
import { parseProblem } from '../../src/problems/problem.js';
import { SaleTimes } from '../../src/shop/intake/sale-times.js';
import { SeenIds } from '../../src/shop/intake/seen-ids.js';
import {
  CAFE,
  CHAIN,
  TEA,
  clock,
  count,
  edit,
  feed,
  on,
  priced,
  sale,
  tallyOf,
} from '../support/shop-events.js';

const many = (length, make) => Array.from({ length }, (_, k) => make(k));
const goods = (length) => many(length, (k) => ({ ...TEA, name: `good ${k}` }));
const stores = (length) => many(length, (k) => `store ${k}`);
const withTea = (fields) => ({ goods: [{ ...TEA, ...fields }] });

describe('a problem', () => {
  it.each([
    [{ from: undefined }, 'from is missing'],
    [{ from: 'March' }, 'from must be a date or time'],
    [{ from: '2026-02-30' }, 'from has a date that does not exist'],
    [{ timeZone: 'London' }, 'timeZone must be an IANA name'],
    [{ period: 'month' }, 'period must be "hour" or "day" or "week"'],
    [{ period: 'hour', grace: 3600 }, 'grace must be under one hour'],
    [{ noisy: true }, 'has no field "noisy"'],
    [{ stores: ['a', 'a'] }, 'stores[1] ("a"): stores[0] has the same name'],
    [{ goods: [TEA, TEA] }, 'goods[1] ("tea"): goods[0] has the same name'],
    [withTea({ unitCost: undefined }), 'goods[0].unitCost is missing'],
    [withTea({ min: 9 }), 'min 9 is above max 8'],
    [withTea({ start: 9 }), 'start 9 is outside'],
    [withTea({ tick: 10 }), 'no multiple of tick 10'],
    [withTea({ tick: 1e-7 }), 'tick must be at least'],
    [{ goods: goods(20_001) }, 'goods has 20001 entries; the limit is 20000'],
    [{ stores: stores(501) }, 'stores has 501 entries; the limit is 500'],
    [{ goods: goods(2001), stores: stores(500) }, 'make 1000500 pairs; the limit is 1000000'],
  ])('is refused at once, case %#', (fields, message) => {
    expect(() => learn({ ...CAFE, ...fields })).toThrow(InputError);
    expect(() => learn({ ...CAFE, ...fields })).toThrow(message);
  });

  it('is refused where it is of the wrong kind', () => {
    expect(() => parseProblem(CAFE)).toThrow('kind "shop" cannot be used here');
    expect(() => learn(CAFE, { history: [{}] })).toThrow('a shop takes no history');
    expect(() => tally({ kind: 'pricing', goods: [TEA] })).toThrow('kind must be "shop"');
  });
});

describe('an event', () => {
  const time = on(20, 9);
  const north = (more) => sale(time, 1, { store: 'north', id: 'a', ...more });
  const context = (more) => ({ type: 'context', time, name: 'heat', value: 1, ...more });
  const before = [clock(20), edit(on(25), { ...TEA, name: 'bun' }), edit(on(22), { max: 4 })];
  const after = [north({ quantity: 2 }), clock(30)];

  it.each([
    [7, 'an event must be an object, not 7'],
    [{ time }, 'type is missing'],
    [{ type: 'sales', time }, 'type must be "sale" or'],
    [{ type: 'clock', time: null }, 'time is missing'],
    [{ type: 'clock', time: 1772323200 }, 'time must be a date or time'],
    [{ type: 'clock', time: '2026-03-22T24:30' }, 'time must be a date or time'],
    [{ type: 'clock', time: '2026-04-31' }, 'time has a date that does not exist'],
    [{ type: 'clock', time: '9999-01-01' }, 'is more than 10 years after the open round'],
    [north({ time: on(0) }), 'is before the shop\'s "from"'],
    [north({ time: on(5, 23) }), 'too long ago: late events are taken back to 2026-03-06T00:00:00Z'],
    [north({ good: 'Tea' }), 'good "Tea" is unknown'],
    [north({ good: 'bun' }), 'good "bun" is not added until 2026-03-25'],
    [north({ good: 5 }), 'good must be text, not 5'],
    [north({ store: null }), 'store is missing'],
    [north({ store: 'west' }), 'store "west" is unknown'],
    [north({ quantity: '2' }), 'quantity must be a number, not "2"'],
    [north({ quantity: Infinity }), 'quantity is too large'],
    [north({ price: null }), 'price is missing'],
    [north({ price: -1 }), 'price must be at least 0'],
    [north({ id: {} }), 'id must be text or a number'],
    [north({ id: '' }), 'id must not be empty'],
    [north({ id: 2 ** 60 }), 'has too many digits'],
    [north({ id: undefined, ID: 'a' }), 'there is no field "ID"; did you mean "id"?'],
    [north({ quantity: undefined, qty: 1 }), 'did you mean "quantity"?'],
    [edit(time, { unit_cost: 2 }), 'did you mean "unitCost"?'],
    [edit(time, { cost: 2 }), 'did you mean "unitCost"?'],
    [edit(time, { unitCost: -1 }), 'unitCost must be at least 0'],
    [edit(time, { unitCost: 3, stock: -1 }), 'stock must be at least 0'],
    [edit(time, { retired: 'yes' }), 'retired must be true or false'],
    [edit(time, { min: 9 }), 'min 9 is above max 8'],
    [edit(time, { min: 5 }), 'with a later edit: min 5 is above max 4'],
    [edit(time, { start: 9 }), 'start 9 is outside'],
    [edit(time, { name: 'ale', start: 2, max: 3 }), 'to add it, give min, unitCost'],
    [edit(time, { name: 'x'.repeat(501) }), 'name must have at most 500 characters'],
    [edit(time, { unitCost: 2, store: 'north' }), 'store must be left out'],
    [priced(time, undefined), 'price is missing'],
    [priced(time, 0), 'price must be at least'],
    [priced(time, 3, { pinned: 1 }), 'pinned must be true or false'],
    [priced(time, 3, { pin: true }), 'did you mean "pinned"?'],
    [priced(time, 3, { good: 'ale' }), 'good "ale" is unknown'],
    [count(time, 3), 'store is missing'],
    [count(time, -3, { store: 'north' }), 'quantity must be at least 0'],
    [context({ value: true }), 'value must be a number or text, not true'],
    [context({ good: 'ale' }), 'good "ale" is unknown'],
    [context({ store: 'east' }), 'store "east" is unknown'],
    [priced(time, 3, { onSale: 0 }), 'onSale must be true or false'],
    [count(time, 3, { store: 'north', counted: false }), 'quantity must be left out'],
  ])('is refused and changes nothing: %j', (event, message) => {
    const [refusing, spared] = [tallyOf(CHAIN), tallyOf(CHAIN)];
    for (const each of [refusing, spared]) feed(each, before);
    expect(() => refusing.inbox.take(event)).toThrow(InputError);
    expect(() => refusing.inbox.take(event)).toThrow(message);
    expect(feed(refusing, after)).toEqual(feed(spared, after));
  });

  it("may have nulls and fields of the sender's own", () => {
    const events = [
      sale(on(1), 2, { id: null, store: null, cashier: 'Bo', sku: 4 }),
      edit(on(1), { min: null }),
    ];
    expect(feed(tallyOf(CAFE), [...events, clock(2)]).at(-1).rounds[0].sold[0]).toBe(2);
  });

  it.each([
    ['a store, where there are none', {}, [], sale(on(1), 1, { store: 'a' }), 'the problem has no "stores"'],
    ['goods', { goods: goods(20_000) }, [], edit(on(1), TEA), 'a shop may have 20000 goods'],
    ['pairs', { goods: goods(2000), stores: stores(500) }, [], edit(on(1), TEA), 'the limit is 1000000'],
    ['context names', {}, many(100, (k) => context({ name: `n${k}` })), context({}), '100 kinds of context'],
    [
      'edits',
      {},
      many(2000, (k) => edit(on(1, k), { unitCost: k })),
      edit(on(99), { min: 2 }),
      'has 2000 early or recent edits',
    ],
    [
      'waiting rounds',
      { goods: [TEA, ...goods(1999)], stores: stores(500) },
      many(30, (k) => sale(on(k + 3), 1, { store: 'store 0' })),
      sale(on(40), 1, { store: 'store 0' }),
      'the sales of 30 other rounds are waiting',
    ],
  ])('is refused past the limit on %s', (_, fields, taken, event, message) => {
    const { inbox } = tallyOf({ ...CAFE, ...fields });
    for (const each of taken) inbox.take(each);
    expect(() => inbox.take(event)).toThrow(message);
  });

  it('is refused when a million others are waiting', () => {
    const { inbox } = tallyOf(CAFE);
    for (let k = 0; k < 1_000_000; k++) inbox.take(count('2026-03-01', k));
    expect(() => inbox.take(priced(on(1), 3))).toThrow('send a clock first');
  });
});

describe('the memory of ids', () => {
  it('tells half a million like ids apart', () => {
    const ids = new SeenIds();
    const added = () =>
      many(500_000, (k) => ids.add(`r${k % 700}-${Math.floor(k / 700)}`, 1)).filter(Boolean).length;
    expect([added(), added()]).toEqual([500_000, 0]);
  });

  it('gives up its oldest rounds when full, and then refuses what it cannot tell', () => {
    const ids = new SeenIds(8);
    for (let k = 0; k < 9; k++) ids.add(`id ${k}`, 1 + Math.floor(k / 3));
    expect(ids.add('id 3', 2)).toBe(false);
    expect(() => ids.add('id 0', 1)).toThrow('may be a repeat');
    for (const id of ['a', 'b']) ids.add(id, 2);
    expect(() => ids.add('c', 2)).toThrow('cannot be remembered');
  });
});

it("forgets the oldest round's times when it has too many", () => {
  const times = new SaleTimes(3);
  for (const round of [2, 1, 1, 2]) times.add(round, 0, 10, 1);
  const moments = new Map([[0, [5, 10]]]);
  expect([times.soldBy(1, moments), times.soldBy(2, moments)]).toEqual([undefined, new Map([[0, [0, 2]]])]);
});

it('takes an edit that is weeks late, and refuses one that is months late', () => {
  const tally = tallyOf(CHAIN);
  feed(tally, [clock(120)]);
  const editOn = (round) => () =>
    tally.inbox.take({ type: 'good', time: on(round), name: 'tea', unitCost: 2 });
  expect(editOn(2)).toThrow('too long ago');
  expect(editOn(60)).not.toThrow();
});
