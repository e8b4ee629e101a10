import type { MarketSummary, Period } from '../streams/http/view/types.js';

const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0, signDisplay: 'negative' });
const ROUGH = new Intl.NumberFormat('en', { maximumSignificantDigits: 3, signDisplay: 'negative' });
const COMPACT = new Intl.NumberFormat('en', {
  notation: 'compact',
  maximumSignificantDigits: 3,
  signDisplay: 'negative',
});
const SHARE = new Intl.NumberFormat('en', { style: 'percent' });
const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
const HOUR = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' });

/** From here up, the parts of a unit are only noise. */
const LARGE = 100;
/** Under this, a sum of money needs its coins. */
const SMALL = 10;
const WALL_TIME_LENGTH = 'YYYY-MM-DDTHH:MM'.length;

/** A price may be finer than its currency, as for fuel. */
const MOST_DECIMALS = 4;

function moneyFormats(currency?: string): Record<'price' | 'rough', Intl.NumberFormat> {
  const style = currency === undefined ? undefined : ('currency' as const);
  const money = { style, currency, currencyDisplay: 'narrowSymbol', signDisplay: 'negative' } as const;
  const minimumFractionDigits = style
    ? new Intl.NumberFormat('en', money).resolvedOptions().minimumFractionDigits
    : 2;
  return {
    price: new Intl.NumberFormat('en', {
      ...money,
      minimumFractionDigits,
      maximumFractionDigits: MOST_DECIMALS,
    }),
    rough: new Intl.NumberFormat('en', { ...money, maximumSignificantDigits: 3 }),
  };
}

let money = { currency: undefined as string | undefined, ...moneyFormats() };

/** The page shows one market at a time, and all money is in its currency. */
export function showMoneyIn(currency: string | undefined): void {
  if (currency !== money.currency) money = { currency, ...moneyFormats(currency) };
}

export const price = (value: number): string => money.price.format(value).replace('-', '−');
/** Of takings, which may have come out finer than any coin. */
export const total = (value: number): string => price(Number(value.toFixed(2)));
export const amount = (value: number): string =>
  (Math.abs(value) >= LARGE ? WHOLE : ROUGH).format(value).replace('-', '−');
/** For an estimate of money, whose later digits mean nothing. */
export function roughly(value: number): string {
  // A currency's symbol with one decimal would look like a slip.
  if (money.currency !== undefined && Math.abs(value) < SMALL) return total(value);
  return money.rough.format(money.currency === undefined ? value : Math.round(value)).replace('-', '−');
}
/** Short enough for an axis. */
export const tick = (value: number): string => COMPACT.format(value).replace('-', '−');
export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
export const share = (value: number): string => SHARE.format(value);

/** The UTC time that reads as the shop's own wall does, wherever the browser is. A date is its midnight. */
export const wallTime = (time: string): Date => new Date(`${`${time}T00:00`.slice(0, WALL_TIME_LENGTH)}Z`);

export const date = (time: string, period?: Period): string =>
  (period === 'hour' ? HOUR : DATE).format(wallTime(time));

export const when = ({ round, from }: { round: number; from?: string }, period?: Period): string =>
  from === undefined ? `round ${round}` : date(from, period);

/** The open round, as in "changed today". */
export const present = ({ period }: MarketSummary): string =>
  period === 'day' ? 'today' : `this ${period ?? 'round'}`;

export const lineName = ({ good, store }: { good: string; store?: string }): string =>
  store === undefined ? good : `${good}, ${store}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** What each kind of market calls its entries, their numbers and what it gains. */
export const NOUNS: Readonly<Record<MarketSummary['kind'], Record<'entry' | 'price' | 'gain', string>>> = {
  shop: { entry: 'product', price: 'price', gain: 'profit' },
  pricing: { entry: 'product', price: 'price', gain: 'profit' },
  tolling: { entry: 'road', price: 'toll', gain: 'time saved' },
  contract: { entry: 'task', price: 'rate', gain: 'value' },
};
