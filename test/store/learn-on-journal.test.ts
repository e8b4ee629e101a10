import { readFileSync } from 'node:fs';
import { NEVER, Subject, VirtualTimeScheduler, concatMap, identity } from 'rxjs';
import { expect, it } from 'vitest';
import { learn } from '../../src/index.js';
import { learnOnJournal } from '../../streams/kafka/learn-on-journal.js';
import { scratch } from '../support/cli.js';

const file = scratch();
const tea = { name: 'tea', start: 3, min: 1, max: 9, unitCost: 1 };
const shop = { kind: 'shop', from: '2026-03-02', goods: [tea] };
const day = (n) => `2026-03-${String(n + 1).padStart(2, '0')}`;
const sale = (n, id) => ({ type: 'sale', time: day(n), good: 'tea', quantity: 5 + n, price: 3, id });
const clock = (n) => ({ type: 'clock', time: day(n + 1) });
const days = (...ns) => ns.flatMap((n) => [sale(n, `s${n}`), clock(n)]);

function run(operator, inputs) {
  const [source, said] = [new Subject(), []];
  const subscription = source
    .pipe(operator)
    .subscribe({ next: (m) => said.push(m), error: (e) => said.push(e) });
  for (const input of inputs) source.next(input);
  subscription.unsubscribe();
  return said;
}
const on = (name, problem, more = {}) =>
  learnOnJournal(problem, { journal: file(name), sink: identity, ...more });

it('gives a restarted shop the actions and books of an unbroken one, whatever is read again', () => {
  const first = run(on('a', shop), [...days(1, 2), sale(3, 'early')]);
  const second = run(on('a', shop), [...days(2, 3, 4), { type: 'report' }]);
  const unbroken = run(learn(shop), [...days(1, 2), sale(3, 'early'), ...days(3, 4), { type: 'report' }]);
  expect([...first, ...second.slice(1)]).toEqual(unbroken);
  expect(second[0]).toEqual(first.at(-1));
  const totals = readFileSync(file('a'), 'utf8')
    .match(/(?<="lines":\[0\],"units":\[)\d+/g)
    .map(Number);
  expect(totals.map((units) => units / totals[0])).toEqual([6, 7, 16, 9].map((units) => units / 6));
});

it('sends again each action of a shop that its sink had not delivered', () => {
  const stuck = concatMap((message) => (message.round < 3 ? [message] : NEVER));
  run(on('b', shop, { sink: stuck }), days(1, 2, 3, 4));
  expect(run(on('b', shop), []).map(({ round }) => round)).toEqual([3, 4, 5]);
  expect(run(on('b', shop), []).map(({ round }) => round)).toEqual([5]);
});

it("has a batch's sales on disk before the source can commit it", async () => {
  const source = new Subject();
  const subscription = source.pipe(on('c', shop)).subscribe();
  source.next(sale(1, 'a-marked-id'));
  await Promise.resolve();
  expect(readFileSync(file('c'), 'latin1')).toContain('a-marked-id');
  subscription.unsubscribe();
});

it('ends no round by the wall clock while its source may still be joining', () => {
  const scheduler = new VirtualTimeScheduler();
  scheduler.frame = Date.UTC(2026, 2, 4, 12);
  const [source, rounds] = [new Subject(), []];
  const subscription = source.pipe(on('d', shop, { scheduler })).subscribe(({ round }) => rounds.push(round));
  const after = (seconds) => (
    (scheduler.maxFrames = Date.UTC(2026, 2, 4, 12, 0, seconds)),
    scheduler.flush(),
    [...rounds]
  );
  expect([after(45), after(90)]).toEqual([[1], [1, 3]]);
  subscription.unsubscribe();
});

it('refuses what could count twice, and a journal of another problem', () => {
  const pricing = { kind: 'pricing', goods: [tea] };
  expect(run(on('e', shop), [sale(1)])[1].message).toContain('id is missing');
  expect(run(on('f', pricing), [{ quantities: [1] }])[1].message).toContain('round is missing');
  const before = readFileSync(file('f'), 'utf8');
  expect(run(on('f', { ...pricing, goods: [{ ...tea, name: 'jam' }] }), [])[0].message).toContain(
    'different problem',
  );
  expect(readFileSync(file('f'), 'utf8')).toBe(before);
  expect(run(on('f', pricing), [])).toMatchObject([{ type: 'action', round: 1 }]);
});

it.each(['learner', 'maxGap', 'resume'])("refuses learn's option %s, which it would ignore", (name) => {
  expect(() => on('options.jsonl', { kind: 'pricing', goods: [tea] }, { [name]: 1 })).toThrow(
    `takes no ${name}`,
  );
});
