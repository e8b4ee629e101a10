import type { TrailChange } from '../../src/shop/machine/batches.js';
import { TERMS, type Term, labelOf, percentOf } from '../../streams/io/term-words.js';
import { date, lineName, price } from '../format.js';

const KINDS: Readonly<Record<string, Pick<Term, 'kind'> | undefined>> = {
  ...TERMS,
  start: { kind: 'money' },
  budget: { kind: 'money' },
};

export function valueWords(field: string, value: unknown): string {
  if (value === null || value === undefined) return 'none';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'string') return value;
  if (typeof value === 'number') {
    const kind = KINDS[field]?.kind;
    return kind === 'money' ? price(value) : kind === 'share' ? `${percentOf(value)}%` : String(value);
  }
  if (Array.isArray(value)) {
    const parts = value.map((part) => valueWords(field, part));
    return parts.join(typeof value[0] === 'object' ? '; ' : ', ') || 'none';
  }
  const { good, over, context, name, min, max, revenue } = value as Record<string, string | undefined>;
  const range = `${min ? percentOf(Number(min)) : 0}% to ${max ? `${percentOf(Number(max))}%` : 'any'}`;
  if (revenue !== undefined) return `${percentOf(Number(revenue))}% takings`;
  if (name !== undefined) return `${name} ${valueWords('', (value as { value: unknown }).value)}`;
  return [good && `${good} at`, range, (over ?? context) && `of ${over ?? context ?? ''}`]
    .filter(Boolean)
    .join(' ');
}

/** Such as "tea: cost from 0.85 to 0.90". */
export function changeWords({ good, store, field, value, was }: TrailChange): string {
  const subject = good === undefined ? '' : `${lineName({ good, store })}: `;
  if (field === 'added') return `${subject}added at ${price((value as { start: number }).start)}`;
  if (field === 'kept') return `${subject}stays at ${price(value as number)}`;
  if (field === 'mergeInto' || field === 'mergedInto') return `${subject}merged into ${value as string}`;
  if (field === 'store') return `The store ${store ?? ''} was added`;
  if (field === 'promotion') {
    const promotion = value as { price: number; from: string; until: string };
    return `${subject}promotion at ${price(promotion.price)}, ${date(promotion.from)} to ${date(promotion.until)}`;
  }
  const [label, now] = [labelOf(field), valueWords(field, value)];
  return was === undefined
    ? `${subject}${label} set to ${now}`
    : `${subject}${label} from ${valueWords(field, was)} to ${now}`;
}
