import { from } from 'rxjs';
import { seeded } from '../../src/math/random.js';
import { learn } from '../../src/problems/learn.js';
import type { Decision, LineChange } from '../../src/shop/books.js';
import { Tally } from '../../src/shop/intake/tally.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';

export const TEA = { name: 'tea', start: 2, min: 1, max: 8, unitCost: 1 };
export const CAKE = { name: 'cake', start: 3, min: 2, max: 9, unitCost: 1.5 };
export const CAFE = { kind: 'shop', from: '2026-03-01', clock: 'events', goods: [TEA, CAKE] };
export const CHAIN = { ...CAFE, stores: ['north', 'south'] };

/** An hour of the day that is round `day` of the café. */
export const on = (day: number, hour = 0) =>
  new Date(Date.UTC(2026, 2, day) + hour * 3_600_000).toISOString();

export const clock = (day: number, hour = 0) => ({ type: 'clock', time: on(day, hour) });
export const sale = (time: string, quantity: number, more = {}) => ({
  type: 'sale',
  time,
  good: 'tea',
  quantity,
  price: 2,
  ...more,
});
export const count = (time: string, quantity: number, more = {}) => ({
  type: 'stock',
  time,
  good: 'tea',
  quantity,
  ...more,
});
export const priced = (time: string, price: number, more = {}) => ({
  type: 'price',
  time,
  good: 'tea',
  price,
  ...more,
});
export const edit = (time: string, fields: object) => ({ type: 'good', time, name: 'tea', ...fields });

export const noChanges = () => [];

/** Prices that follow the last round's sales, so that any slip in the books shows in the actions too. */
export const chasing = ({ prices, rounds, goods, stores, pinned }) =>
  [...prices.keys()]
    .filter((line) => !goods[Math.floor(line / stores.length)].retired && !pinned[line])
    .map((line) => ({ line, price: 2 + (Math.round(rounds.at(-1)?.sold[line] ?? 0) % 7) / 4, why: 'test' }));

/** Gives a tally its events, with `policy` in the learner's place. Gives the books of each action. */
export function feed(tally: Tally, events, policy: (books) => LineChange[] | Decision = noChanges) {
  const seen = [];
  const act = () => {
    seen.push(tally.ledger.books());
    const chosen = policy(seen.at(-1));
    tally.enter(
      tally.actionFor(seen.at(-1), Array.isArray(chosen) ? { changes: chosen, yielded: [] } : chosen),
    );
  };
  if (!tally.ledger.openAction) act();
  for (const event of events) {
    const { isClock, time } = tally.inbox.take(event);
    if (isClock && tally.advance(time)) act();
  }
  return seen;
}

export const tallyOf = (problem) => new Tally(parseShopProblem(problem));
export const booksAfter = (problem, events, policy?) => feed(tallyOf(problem), events, policy).at(-1);

export function messagesOf(problem, events) {
  const messages = [];
  from(events)
    .pipe(learn(problem))
    .subscribe((message) => messages.push(message));
  return messages;
}

export function shuffled<T>(list: readonly T[], random: () => number): T[] {
  return list
    .map((entry) => ({ entry, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ entry }) => entry);
}

/** Days in the chain with every kind of event. Each has its notices, and its sales both as till lines and as totals. */
export function tradingDays(seed: number, length: number) {
  const random = seeded('trading', seed);
  const below = (limit: number) => Math.floor(random() * limit);
  return Array.from({ length }, (_, k) => {
    const day = k + 1;
    const store = () => CHAIN.stores[below(2)];
    const notices = [
      edit(on(day), { unitCost: 1 + below(300) / 100 }),
      edit(on(day, 9), { name: 'cake', retired: random() < 0.2 }),
      priced(on(day, below(24)), 2 + below(100) / 100, { store: store(), pinned: random() < 0.3 }),
      count(on(day), below(20), { store: store() }),
      count(on(day, 23.9), below(5), { store: store(), good: 'cake' }),
      { type: 'context', time: on(day), name: 'heat', value: below(30) },
      { type: 'context', time: on(day, 8), name: 'display', good: 'cake', value: `shelf ${below(2)}` },
      ...['bun', 'ale'].map((name) => edit(on(day, 7), { ...TEA, name: `${name} ${day}` })),
    ];
    const [lines, totals] = [[], []];
    for (const good of ['tea', 'cake', ...(day > 1 ? [`bun ${day - 1}`] : [])]) {
      for (const store of CHAIN.stores) {
        const price = (100 + below(300)) / 100;
        // Weights in grams, and a reversal now and then.
        const grams = Array.from({ length: below(6) }, (_, j) => (j === 3 ? -100 : 100 + below(3000)));
        const about = { good, store, price };
        const id = `${day} ${good} ${store}`;
        lines.push(
          ...grams.map((each, j) =>
            sale(on(day, 8 + below(12)), each / 1000, { ...about, id: `${id} ${j}` }),
          ),
        );
        if (grams.length > 0) totals.push(sale(on(day, 12), grams.reduce((a, b) => a + b) / 1000, about));
      }
    }
    return { day, notices, lines, totals };
  });
}
