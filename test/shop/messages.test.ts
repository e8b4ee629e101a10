import { from } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { tally } from '../../src/shop/operators/tally.js';
import { scratch } from '../support/cli.js';
import { feedStored, learnShop, onJournal, recordsIn } from '../support/journals.js';
import { CAFE, CAKE, CHAIN, TEA, clock, edit, messagesOf, on, sale } from '../support/shop-events.js';

const file = scratch();
const REPORT = { type: 'report' };

const live = (name, problem, use) => onJournal(file(name), problem, use);
const collect = (events, operator) => {
  const messages = [];
  from(events)
    .pipe(operator)
    .subscribe((message) => messages.push(message));
  return messages;
};
const lead = (events) => (store) => collect(events, learnShop(store.tally, store.recorder));

describe('a decision', () => {
  const brake = { reason: 'losing', message: 'Sales have fallen.' };
  const policy = ({ round }) =>
    round === 2 ? { changes: [], yielded: [{ line: 3, rule: 'hold' }], brake } : [];

  it('keeps its yielded rules and its brake across a resume', () => {
    live('brake', CHAIN, (store) => feedStored(store, [clock(2)], policy));
    const [again, next] = live('brake', CHAIN, lead([clock(3)]));
    expect(again).toStrictEqual({
      type: 'action',
      round: 2,
      from: '2026-03-02T00:00:00Z',
      changes: [],
      yielded: [{ good: 'cake', store: 'south', rule: 'hold' }],
      brake: 'losing',
    });
    expect(Object.keys(next)).toEqual(['type', 'round', 'from', 'changes']);
    expect(live('brake', CHAIN, ({ tally }) => tally.ledger.books().brakedIn)).toEqual([2]);
  });

  afterEach(() => vi.doUnmock('../../src/shop/policy/reprice.js'));

  it('warns just before the action that brakes', async () => {
    vi.resetModules();
    vi.doMock('../../src/shop/policy/reprice.js', () => ({
      bestKnownPrices: ({ prices }) => prices,
      reprice: ({ round }) => ({ changes: [], yielded: [], brake: round === 2 ? brake : undefined }),
    }));
    const { learn } = await import('../../src/problems/learn.js');
    const messages = collect([clock(2), clock(3)], learn(CAFE));
    expect(messages.map(({ type }) => type)).toEqual(['action', 'warning', 'action', 'action', 'result']);
    expect(messages[1]).toEqual({ type: 'warning', round: 2, ...brake });
  });
});

describe('a report', () => {
  const days = [1, 2, 3].flatMap((day) => [
    sale(on(day, 9), day),
    edit(on(day, 9), { hold: day }),
    clock(day + 1),
  ]);

  it("has the result's findings", () => {
    const [report, { gain, elasticities }] = messagesOf(CAFE, [...days, REPORT]).slice(-2);
    expect(report).toEqual({ type: 'report', round: 4, gain, elasticities });
    expect(elasticities.map(({ good }) => good)).toEqual(['tea', 'cake']);
  });

  it('changes no message and no journal, whatever its time', () => {
    const asking = days.flatMap((event) => [event, REPORT, { ...REPORT, time: on(30) }]);
    const others = live('asked', CAFE, lead(asking)).filter(({ type }) => type !== 'report');
    expect(others).toEqual(live('plain', CAFE, lead(days)));
    expect(recordsIn(file('asked'))).toEqual(recordsIn(file('plain')));
  });

  it('is refused with a bad time, and ignored by tally', () => {
    expect(messagesOf(CAFE, [{ ...REPORT, time: 'now' }])[1].type).toBe('error');
    expect(collect([REPORT], tally(CAFE))).toEqual([]);
  });
});

describe('an edited problem', () => {
  const nextBooks = (day) => (store) => feedStored(store, [clock(day)]).at(-1);

  it('sets and clears rules, and leaves an unchanged good alone', () => {
    const cake = { ...CAKE, endings: [0.5], near: { context: 'rival', max: 1 } };
    const tea = { ...TEA, endings: [0.99], hold: 3, onlyDown: true, stock: 9, sellBy: '2026-04-01' };
    live('edits', { ...CAFE, goods: [tea, cake], maxChanges: 1 }, nextBooks(2));
    const { goods, maxChanges, budget } = live(
      'edits',
      { ...CAFE, goods: [TEA, cake], budget: 5 },
      nextBooks(3),
    );
    expect(goods).toMatchObject([
      { endings: undefined, hold: 1, onlyDown: false, sellBy: undefined, editedIn: 3 },
      { endings: [0.5], editedIn: 1 },
    ]);
    expect([maxChanges, budget]).toEqual([Infinity, 5]);
  });

  it('edits the goods that take a changed default, and judges later events by it', () => {
    const before = { ...CAFE, goods: [TEA, { ...CAKE, endings: [0.5] }] };
    const after = { ...before, endings: [0.99] };
    live('defaults', before, nextBooks(2));
    live('defaults', after, nextBooks(3));
    expect(live('defaults', after, nextBooks(4)).goods.map(({ editedIn }) => editedIn)).toEqual([3, 1]);
    expect(live('defaults', after, lead([edit(on(4), { min: 2, max: 2.5 })]))[1].message).toContain(
      'endings',
    );
  });

  it('is refused if its endings leave no price for a good that an event added', () => {
    const bun = edit(on(1), { ...TEA, name: 'bun', min: 2, max: 2.5 });
    live('narrow', CAFE, (store) => feedStored(store, [bun, clock(2)]));
    expect(() => live('narrow', { ...CAFE, endings: [0.99] }, nextBooks(3))).toThrow('good "bun": no price');
  });
});
