import { Calendar } from '../../../src/shop/time/calendar.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../../src/shop/time/durations.js';
import { remembered } from '../../../src/math/memo.js';
import { unaccented } from '../names.js';

// A day is a number here: the days since 1970 began.

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A cell as its date, still unread, and the time of day and offset from UTC that it gives, in milliseconds. */
export interface Stamp {
  readonly date: string;
  readonly clock?: number;
  readonly offset?: number;
}

/** Where and when a shop's days begin. */
export interface ShopDays {
  readonly timeZone?: string;
  readonly from?: string;
}

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'da'];
/** A spreadsheet's number for 1 January 1970. */
const SERIAL_OF_1970 = 25_569;
const TIME =
  /(?:t|,?\s+(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(z|[a-z]{3,4})?\s*(?:([+-])(\d\d?):?(\d\d)?)?\s*(?:[[(].*)?$/;

export const dateOfDay = (day: number): string => new Date(day * DAY).toISOString().split('T')[0];

/** @param usual The offset of a time that gives none. */
export function stampOf(cell: string, usual?: number): Stamp {
  const text = cell.normalize('NFKC').trim().toLowerCase().replace(/^'/, '');
  // Seconds or milliseconds since 1970, from 2001 to 2033.
  const since = /^(1\d{9})(?:\d{3}|\.\d+)?$/.exec(text);
  const time = Number(since?.[1]) * SECOND;
  if (since) return { date: dateOfDay(Math.floor(time / DAY)), clock: time % DAY, offset: 0 };
  const parts = TIME.exec(text);
  if (!parts) return { date: text };
  const [, hour, minute, second = 0, half, zone = '', sign, hours = 0, minutes = 0] = parts;
  const size = Number(hours) * HOUR + Number(minutes) * MINUTE;
  const onDial = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  return {
    date: text.slice(0, parts.index),
    clock: onDial * HOUR + Number(minute) * MINUTE + Number(second) * SECOND,
    // Other zones' letters are ambiguous, so such a time is taken for the shop's own.
    offset: sign ? (sign === '-' ? -size : size) : /^(z|utc|gmt)$/.test(zone) ? 0 : usual,
  };
}

const monthNames = remembered((language: string): string[] => {
  const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
  return Array.from({ length: 12 }, (_, month) =>
    unaccented(format.format(Date.UTC(2001, month)).toLowerCase()),
  );
});

/** From 1, for a month's name or its start; else NaN. */
export function monthOf(word: string): number {
  const start = unaccented(word.trim().toLowerCase()).replace(/^mrz$|^mrt$/, 'mar');
  for (const language of /^[a-z]{3,9}$/.test(start) ? LANGUAGES : []) {
    const month = monthNames(language).findIndex((name) => name.startsWith(start));
    if (month >= 0) return month + 1;
  }
  return NaN;
}

function dayAt(year: number, month: number, date: number): number {
  const made = new Date(Date.UTC(year < 100 ? year + (year < 70 ? 2000 : 1900) : year, month - 1, date));
  return made.getUTCMonth() === month - 1 && made.getUTCDate() === date ? made.getTime() / DAY : NaN;
}

function inOrder(parts: readonly (string | number)[], order: DateOrder): number {
  const [year, month, date] = ['y', 'm', 'd'].map((letter) => Number(parts[order.indexOf(letter)]));
  return dayAt(year, month, date);
}

/** A stamp's date as a day, or NaN. A week, a month or a quarter is its first day. */
export function dayOf(date: string, order: DateOrder): number {
  // A weekday may stand before the date, or after it.
  const text = date.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|(?<=\d[-/.]\d+)\s+\D+$/, '');
  const match = (pattern: RegExp): number[] | undefined => pattern.exec(text)?.slice(1).map(Number);
  let parts =
    match(/^(\d{4})[-/.年]\s?(\d\d?)(?:[-/.月]\s?(\d\d?))?[月日.]?$/) ??
    match(/^((?:19|20)\d\d)([01]\d)([0-3]\d)$/);
  if (parts) return dayAt(parts[0], parts[1], Number.isNaN(parts[2]) ? 1 : parts[2]);
  if ((parts = match(/^(\d\d?)[-/.]\s?(\d\d?)[-/.]\s?(\d{4}|\d\d)$/))) return inOrder(parts, order);
  if ((parts = match(/^(\d\d?)[-/](\d{4})$/))) return dayAt(parts[1], parts[0], 1);
  if ((parts = match(/^(\d{4})[- ]?q([1-4])$/))) return dayAt(parts[0], 3 * parts[1] - 2, 1);
  if ((parts = match(/^(\d{4})[- ]?w(\d\d?)$/))) {
    // ISO 8601: week 1 has 4 January, and begins on a Monday. Day 0 was a Thursday.
    const fourth = dayAt(parts[0], 1, 4);
    return fourth - ((fourth + 3) % 7) + 7 * (parts[1] - 1);
  }
  const words = text.replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b/g, '').match(/\p{L}+/gu) ?? [];
  const numbers = (text.match(/\d+/g) ?? []).map(Number);
  const month = words.length === 1 && numbers.length > 0 ? monthOf(words[0]) : NaN;
  if (numbers.length === 1)
    return numbers[0] > 31 || /^[a-z]+-\d\d$/.test(text) ? dayAt(numbers[0], month, 1) : NaN;
  if (numbers.length !== 2) return NaN;
  return numbers[0] > 31 ? dayAt(numbers[0], month, numbers[1]) : dayAt(numbers[1], month, numbers[0]);
}

/** The same for digits alone, such as 18122026 or 261218, whose first zero may be lost. */
export function packedDayOf(digits: string, order: DateOrder): number {
  const year = digits.length > 6 ? '((?:19|20)\\d\\d)' : '(\\d\\d)';
  const parts = new RegExp(order === 'ymd' ? `^${year}(\\d\\d)(\\d\\d)$` : `^(\\d\\d?)(\\d\\d)${year}$`).exec(
    digits,
  );
  return parts ? inOrder(parts.slice(1), order) : NaN;
}

/** The same for a spreadsheet's number of a day from 1995 to 2064. */
export const serialDayOf = (text: string): number =>
  Number(/^((?:3[5-9]|[45]\d)\d{3})(?:[.,]\d+)?$/.exec(text)?.[1]) - SERIAL_OF_1970;

export function possibleDays(cell: string): number[] {
  const { date } = stampOf(cell);
  return [dayOf(date, 'dmy'), dayOf(date, 'mdy')].filter((day) => !Number.isNaN(day));
}

export const isDate = (cell: string): boolean => possibleDays(cell).length > 0;

/**
 * Gives the shop's day in which a time falls, and the milliseconds since it began. A day that begins at 06:00 holds the
 * small hours after it. Where the shop's zone is not known, a time stays on the date that it is written with.
 */
export function tradingDays({ timeZone, from }: ShopDays): (day: number, stamp: Stamp) => [number, number] {
  const zoned = new Calendar({ from: from ?? '2000-01-01', timeZone });
  const opening = zoned.write(zoned.startOf(1)).slice('YYYY-MM-DD'.length, 'YYYY-MM-DDThh:mm'.length);
  const { clock: start = 0 } = stampOf(opening.toLowerCase());
  // A day is named by the date of its noon.
  const late = Number(start > DAY / 2);
  const calendar = new Calendar({ from: `1970-01-01${opening}`, timeZone });
  return (day, { clock, offset }) => {
    if (clock === undefined || Number.isNaN(day)) return [day, DAY / 2];
    if (offset === undefined || (timeZone ?? from) === undefined)
      return [day + Math.floor((clock - start) / DAY) + late, (clock - start + DAY) % DAY];
    const time = day * DAY + clock - offset;
    const round = calendar.roundOf(time);
    return [round - 1 + late, time - calendar.startOf(round)];
  };
}
