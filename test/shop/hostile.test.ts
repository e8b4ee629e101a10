import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../src/core/input-error.js';
import { findingsOf } from '../../src/shop/policy/findings.js';
import { reprice } from '../../src/shop/policy/reprice.js';
import { auditRules } from '../support/rule-audit.js';
import { clock, feed, on, tallyOf } from '../support/shop-events.js';
import { sample } from '../support/thorough.js';

const NAMES = ['a', 'b', 'c'];
const STORES = ['x', 'y', 'z'];
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const cents = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((count) => count / 100);
const wild = fc.oneof(cents(0, 30), fc.constantFrom(0, 1e-6, 1e6));
const [good, store] = [NAMES, STORES].map((names) => fc.constantFrom(...names));

const rules = {
  endings: maybe(fc.constantFrom([0.99], [0, 0.5])),
  hold: maybe(fc.integer({ min: 1, max: 5 })),
  maxStep: maybe(fc.constantFrom(0.02, 0.2)),
  onlyDown: maybe(fc.boolean()),
  near: maybe(fc.constant({ context: 'rival', min: 0.9, max: 1.1 })),
  tax: maybe(fc.constant(0.2)),
};
const problems = fc.record({
  goods: fc.tuple(
    ...NAMES.map((name) =>
      fc
        .record({ ...rules, start: cents(5, 12), unitCost: cents(0, 6) })
        .map((terms) => ({ name, min: 2, max: 20, ...terms })),
    ),
  ),
  maxChanges: maybe(fc.integer({ min: 1, max: 3 })),
  ladders: maybe(
    fc.constantFrom(
      [{ good: 'a', over: 'b', min: 1.1, max: 1.5 }],
      [{ good: 'c', over: 'b', min: 1, max: 1 }],
    ),
  ),
  zones: maybe(fc.constant([['x', 'y']])),
  controls: fc
    .option(fc.constant(['z']), { nil: undefined })
    .map((controls) => (controls ? undefined : ['z'])),
  budget: maybe(wild),
});
const ofType = (type: string, fields) => fc.record({ type: fc.constant(type), ...fields });
const sales = ofType('sale', {
  good,
  store,
  quantity: fc.oneof(fc.integer({ min: -5, max: 60 }), wild),
  price: wild,
});
const others = fc.oneof(
  ofType('good', {
    name: good,
    unitCost: maybe(wild),
    max: maybe(cents(3, 30)),
    retired: maybe(fc.boolean()),
  }),
  ofType('good', { name: good, ...rules }),
  ofType('good', { name: good, stock: wild, sellBy: fc.constantFrom('2026-03-08', '2026-04-01') }),
  ofType('price', { good, store: maybe(store), price: wild, pinned: maybe(fc.boolean()) }),
  ofType('stock', { good, store, quantity: wild }),
  ofType('context', {
    name: fc.constant('rival'),
    good: maybe(good),
    value: fc.oneof(wild, fc.constant('gone')),
  }),
);
const days = fc.array(fc.tuple(fc.array(sales, { minLength: 3 }), fc.array(others, { maxLength: 2 })), {
  minLength: 18,
  maxLength: 18,
});

function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

it('breaks no rule without saying so, whatever the events', () => {
  const seen = { changes: 0, yielded: 0 };
  const audited = (books) => {
    const decision = reprice(books);
    const after = books.prices.slice();
    for (const { line, price } of decision.changes) after[line] = price;
    expect(after.every((price) => price > 0 && price < Infinity)).toBe(true);
    expect(decision.yielded).toEqual(expect.arrayContaining(auditRules(books.prices, after, books)));
    seen.changes += decision.changes.length;
    seen.yielded += decision.yielded.length;
    return decision;
  };
  const property = fc.property(problems, days, (settings, trading) => {
    const problem = JSON.parse(
      JSON.stringify({ kind: 'shop', from: '2026-03-01', stores: STORES, ...settings }),
    );
    const tally = unlessRefused(() => tallyOf(problem));
    fc.pre(tally !== undefined);
    trading.forEach((events, k) => {
      for (const event of events.flat())
        unlessRefused(() => feed(tally, [{ ...event, time: on(k + 1, 12) }], audited));
      feed(tally, [clock(k + 2)], audited);
    });
    const { gain } = findingsOf(tally.ledger.books());
    expect(gain === null || Number.isFinite(gain.low + gain.high)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: sample(20, 150), endOnFailure: true });
  expect(Math.min(seen.changes, seen.yielded)).toBeGreaterThan(500);
});
