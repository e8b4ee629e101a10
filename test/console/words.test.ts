import { expect, it } from 'vitest';
import { doubtsAbout, readPrice } from '../../console/good/slips.js';
import { isRevised } from '../../console/market/revision.js';
import { verdictOf } from '../../console/market/verdict.js';
import { askedIn, inFormWords } from '../../console/upload/questions.js';
import { inQueryWords } from '../../streams/http/export/wording.js';
import { liveShopOf } from '../../streams/logs/shop/problem-of-log.js';
import { tillLogOf } from '../../streams/logs/read-till-log.js';

const verdict = (low, estimate, high, controlGain?) =>
  verdictOf({
    kind: 'shop',
    fitting: false,
    gain: { low, estimate, high, fromLevel: 300, from: '2026-03-01T00:00:00Z' },
    controlGain,
  });

it('speaks of a gain only when its whole interval is above 0', () => {
  expect(verdict(1, 500, 999)).toMatchObject({ mood: 'gained', headline: 'About 500 more profit' });
  for (const low of [0, -1]) {
    expect(verdict(low, 500, 999)).toMatchObject({ mood: 'unknown', headline: 'Too early to tell' });
    expect(JSON.stringify(verdict(low, 500, 999))).not.toContain('500');
  }
  expect(verdict(-900, -500, -1).headline).toBe('About 500 less profit');
  expect(verdict(1, 500, 999, { low: -90, estimate: -50, high: -10 }).mood).toBe('lost');
  expect(verdictOf({ kind: 'shop', fitting: false, gain: null }).mood).toBe('unknown');
});

it('calls a gain revised once it no longer holds, and not as it grows', () => {
  const claim = { mood: 'gained', low: 100, estimate: 500, high: 900 };
  expect(isRevised(claim, 'gained', { estimate: 2000 })).toBe(false);
  expect(isRevised(claim, 'gained', { estimate: 90 })).toBe(true);
  expect(isRevised(claim, 'unknown', { estimate: 500 })).toBe(true);
});

it('says takings where there are no costs', () => {
  const gain = { low: 1, estimate: 500, high: 999, from: '2026-03-01T00:00:00Z' };
  const { headline, evidence } = verdictOf({ kind: 'shop', fitting: false, gain, measure: 'takings' });
  expect(headline).toBe('About 500 more in takings');
  expect(evidence.join(' ')).toMatch(/change in takings since.*profit is unknown/);
});

it.each([
  ['give --period NAME.', 'give “Date column”.', ['period']],
  ['give --good none if "a --cost" is one', 'give “Product column” none if "a --cost" is one', ['good']],
  ["give --where 'a!=b'.", 'give “Rows to keep” a!=b.', ['where']],
  ['--tax: "R&price" is no rate', '“Tax in the prices”: "R&price" is no rate', ['tax']],
])("turns the reader's %s into the form's fields", (message, words, asked) => {
  expect([inFormWords(inQueryWords(message)), askedIn(inQueryWords(message))]).toEqual([words, asked]);
});

it("words a new shop's lack of costs without the problem file's fields", async () => {
  const log = await tillLogOf(Buffer.from('date,item,qty,price\n2020-03-01,tea,4,3'), {});
  const [note] = liveShopOf(log, { maxStep: 0.1 }, '2020-03-02').notes;
  expect(inFormWords(note)).toMatch(
    /^The file has no costs, so prices are chosen for the most takings.*“Edit many”\.$/,
  );
});

it('reads a price as people type it, and refuses what it would have to guess', () => {
  expect(['2.49', ' 2,49 ', '£2.49', '2,49 €', '.5', '0,125'].map(readPrice)).toEqual([
    2.49, 2.49, 2.49, 2.49, 0.5, 0.125,
  ]);
  for (const text of ['', '0', '-1', '1,250', '1,250.00', '2.4.9', '1e3', '49p'])
    expect(readPrice(text)).toBeUndefined();
});

it('doubts a price that is far off, below cost or out of range', () => {
  const row = { good: 'tea', price: 2.5, start: 2.5, breakEven: 2, min: 2, max: 3 };
  expect(doubtsAbout(2.79, row)).toEqual([]);
  expect(doubtsAbout(25, row)[0]).toBe('It is 900% above the present 2.50.');
  expect(doubtsAbout(1.9, row)[0]).toMatch(/lose money/);
  expect(doubtsAbout(3.1, row)).toEqual(['It is outside this product’s range of 2.00 to 3.00.']);
});
