import { expect, it } from 'vitest';
import { UnclearLog, readLog } from 'watch-and-learn/logs';
import { cli, scratch } from '../../support/cli.js';

const file = scratch();
const SALES = `date,store,item,qty,price,net sales,status
2026-03-02,Quay,tea,4,£2.50,£10.00,paid
2026-03-02,Hill,bun,10,£1.20,£9.00,paid
2026-03-03,Quay,tea,-1,£2.50,-£2.50,paid
2026-03-03,Quay,tea,3,£2.50,£7.50,void
2026-03-04,Quay,Tip,1,£2.00,£2.00,paid
2026-03-04,Hill,bun,5,£1.20,£6.00,paid`;
const SAID = [
  'The file has 18 units of 2 goods in 2 stores, sold for £22.50 from 2 Mar 2026 to 4 Mar 2026, after £3 of discounts and returns of 1 unit. Check these against your till.',
  'Left out 1 row with a voided or cancelled sale; the first is row 5, "status: void". They hold 3 units, for 7.50.',
  'Left out 1 row with postage, a fee, a tip, a gift card or an adjustment; the first is row 6, "item: Tip". They hold 1 unit, for 2.',
];

it('starts with the totals, and what was left out, in the library and the command', async () => {
  const { notes, totals } = await readLog(Buffer.from(SALES));
  expect(notes.slice(0, 3)).toEqual(SAID);
  expect(totals).toEqual({
    from: '2026-03-02',
    to: '2026-03-04',
    goods: 2,
    markets: 2,
    units: 18,
    money: 22.5,
    discounts: 3,
    returned: 1,
    currency: '£',
  });
  const path = file('sales.csv', SALES);
  expect(cli(['replay', path]).stdout.split('\n').slice(0, 3)).toEqual(SAID);
  expect(JSON.parse(cli(['replay', path, '--json']).stdout).totals).toEqual(totals);
});

it.each([
  ['date,item,qty,price\n01/02/2026,tea,1,3', 'Which day is “01/02/2026”?', ['1 Feb 2026', '2 Jan 2026']],
  ['date;item;qty;price\n2026-02-01;tea;1;1.250', 'How much is “1.250” under “price”?', ['1.25', '1250']],
  [
    'date,item,qty,price,discount\n2026-02-01,tea,1,30,10',
    'What is “10” under “discount”?',
    ['a share of the price', 'money off each unit', 'money off the row'],
  ],
  [
    'date,item,qty,zork\n2026-02-01,tea,1,3',
    expect.stringContaining('Which column has the price?'),
    ['“zork” is the price of one', "“zork” is the row's total"],
  ],
  [
    'date,item,zork,price\n2026-02-01,tea,7,3',
    'Which column has the units sold?',
    ['None: each row is one sale', '“zork”', '“zork” is the takings'],
  ],
])('asks about %j with its rows, and takes each answer', async (content, text, labels) => {
  const error = await readLog(Buffer.from(content)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UnclearLog);
  const { choices, rows } = error.question;
  expect([error.question.text, choices.map(({ label }) => label)]).toEqual([text, labels]);
  expect([rows[0].number, rows[0].cells.toSorted()]).toEqual([
    2,
    content.split('\n')[1].split(/[,;]/).sort(),
  ]);
  for (const { answer } of choices.slice(0, 2))
    expect((await readLog(Buffer.from(content), answer)).totals.goods).toBe(1);
});

it('shows the rows under the error where nobody can answer, and keeps a format for the next file', () => {
  const [first, format] = [file('first.csv', 'date,item,zork,price\n2026-02-01,tea,7,3'), file('till.json')];
  expect(cli(['replay', first])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--quantity zork[^]*2 +7 +2026-02-01 +tea +3/),
  });
  expect(cli(['replay', first, '--quantity', 'zork', '--save-format', format]).status).toBe(0);
  expect(cli(['replay', first, '--quantity', 'zork', '--save-format', format]).stderr).toContain('exists');
  const next = file('next.csv', 'date,item,zork,price\n2026-02-02,tea,9,3');
  expect(cli(['replay', next, '--format', format]).stdout).toContain('9 units of 1 good');
});
