import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seeded } from '../../src/math/random.js';
import {
  CHAIN,
  booksAfter,
  chasing,
  clock,
  count,
  feed,
  messagesOf,
  on,
  shuffled,
  tallyOf,
  tradingDays,
} from '../support/shop-events.js';
import { sample } from '../support/thorough.js';

const forSeeds = (check: (seed: number, random: () => number) => void) =>
  fc.assert(
    fc.property(fc.nat(), (seed) => check(seed, seeded('order', seed))),
    { seed: 1, numRuns: sample(5, 15) },
  );

const asTotals = (days) =>
  days.flatMap(({ day, notices, totals }) => [...notices, ...totals, clock(day + 1)]);

/** Each day's events in any order, some twice, and with some of yesterday's again. */
const asTillLines = (days, random) =>
  days.flatMap(({ day, notices, lines }, k) => {
    const yesterdays = k > 0 ? [...days[k - 1].lines, ...days[k - 1].notices] : [];
    const repeats = [...notices, ...lines, ...yesterdays].filter(() => random() < 0.3);
    return [...shuffled([...notices, ...lines, ...repeats], random), clock(day + 1)];
  });

it('keeps the same books from daily totals as from shuffled till lines with repeats', () =>
  forSeeds((seed, random) => {
    const days = tradingDays(seed, 18);
    const books = feed(tallyOf(CHAIN), asTotals(days), chasing);
    expect(books.at(-1).rounds).toHaveLength(18);
    expect(feed(tallyOf(CHAIN), asTillLines(days, random), chasing)).toEqual(books);
  }));

it('sends the same actions for both', () =>
  forSeeds((seed, random) => {
    const days = tradingDays(seed, 10);
    const messages = messagesOf(CHAIN, asTotals(days));
    expect(messages.filter(({ type }) => type === 'error')).toEqual([]);
    expect(messages.some(({ changes }) => changes?.length > 0)).toBe(true);
    expect(messagesOf(CHAIN, asTillLines(days, random))).toEqual(messages);
  }));

/** With a count among the sales, whose times then matter. */
const allOf = ({ day, notices, lines }) => [...notices, count(on(day, 13), 9, { store: 'north' }), ...lines];
const isAddition = (event) => event.start !== undefined;

it('ends the same rounds from events that are up to two weeks late', () =>
  forSeeds((seed, random) => {
    const days = tradingDays(seed, 20);
    const arriving = days.map(() => []);
    days.forEach((day, k) => {
      for (const event of allOf(day))
        arriving[isAddition(event) ? k : Math.min(19, k + Math.floor(random() * 15))].push(event);
    });
    const late = arriving.flatMap((events, k) => [...shuffled(events, random), clock(k + 2)]);
    const punctual = days.flatMap((day) => [...allOf(day), clock(day.day + 1)]);
    // Only `editedIn` may differ, since an edit counts from when it is known.
    expect(booksAfter(CHAIN, late)).toEqual({ ...booksAfter(CHAIN, punctual), goods: expect.anything() });
  }));

it('ends the same rounds from events that all come before one clock', () =>
  forSeeds((seed, random) => {
    const days = tradingDays(seed, 20);
    const events = days.flatMap(allOf);
    const early = [...events.filter(isAddition), ...shuffled(events, random), clock(21)];
    const punctual = days.flatMap((day) => [...allOf(day), clock(day.day + 1)]);
    // Only the first round got an action before that clock.
    const skipped = booksAfter(CHAIN, punctual).rounds.map((each) => ({ ...each, acted: each.round === 1 }));
    expect(booksAfter(CHAIN, early).rounds).toEqual(skipped);
  }));
