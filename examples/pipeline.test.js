// A marble test of your own pipeline. Run it with `npx vitest run examples`.
import { filter, map, pipe } from 'rxjs';
import { marbles } from 'rxjs-marbles';
import { it } from 'vitest';
import { learn } from 'watch-and-learn';

const problem = { kind: 'pricing', goods: [{ name: 'tea', start: 2.5, min: 1, max: 8, unitCost: 0.9 }] };

/** Day reports in, and the number of the day to price out. A day with a power cut is skipped. */
const pricing = pipe(
  map(({ day, cups, powerCut }) =>
    powerCut ? { round: day, skip: true } : { round: day, quantities: [cups] },
  ),
  learn(problem),
  filter(({ type }) => type === 'action'),
  map(({ round }) => String(round)),
);

it(
  'prices each day once, though a report comes twice',
  marbles((m) => {
    const days = { a: { day: 1, cups: 40 }, b: { day: 2, powerCut: true } };
    const reports = m.hot('--a-a--b--|', days);
    m.expect(reports.pipe(pricing)).toBeObservable('1-2----3--|');
    m.expect(reports).toHaveSubscriptions('^---------!');
  }),
);
