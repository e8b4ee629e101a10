import { type Term, asTyped, percentOf, splitEndings } from '../../streams/io/term-words.js';
import { readAmount } from '../good/slips.js';

export interface FieldSpec extends Term {
  /** By value. */
  readonly choices?: Readonly<Record<string, string>>;
}

export type Specs = Readonly<Record<string, FieldSpec>>;
export type Values = Readonly<Record<string, unknown>>;

const EXAMPLES: Partial<Record<Term['kind'], string>> = {
  money: 'an amount such as 2.49, with no thousands separator',
  share: 'a percentage such as 5',
  count: 'a whole number, such as 7',
  endings: 'endings such as 0.49 0.99',
};

/** A value as it is put in its box. */
export function textOf({ kind }: Term, value: unknown): string {
  if (value === undefined || value === false) return '';
  if (kind === 'flag') return 'yes';
  if (kind === 'endings') return (value as number[]).map((ending) => ending.toFixed(2)).join(' ');
  if (typeof value !== 'number') return value as string;
  if (kind === 'share') return String(percentOf(value));
  return kind === 'money' && Number(value.toFixed(2)) === value ? value.toFixed(2) : String(value);
}

/** With a point for the decimal mark. */
export const endingsIn = (text: string): string[] =>
  splitEndings(text).map((ending) => ending.replace(',', '.'));

const numbersIn = (kind: Term['kind'], text: string): number[] =>
  (kind === 'endings' ? endingsIn(text) : [text.replace(/%$/, '')]).map((part) => readAmount(part) ?? NaN);

/** Null for an empty box. Throws, with words for the user, if it cannot be read. */
export function valueOf({ kind, label, choices, below = Infinity }: FieldSpec, typed: string): unknown {
  const text = typed.trim();
  if (kind === 'flag' && !(choices && text === '')) return text === 'yes';
  if (text === '') return null;
  if (kind === 'text' || kind === 'date') return text;
  const numbers = numbersIn(kind, text);
  const isWrong = (number: number): boolean =>
    Number.isNaN(number) || (kind === 'count' && number % 1 !== 0) || (kind === 'endings' && number >= 1);
  if (numbers.some(isWrong)) throw new Error(`${label}: type ${EXAMPLES[kind] ?? ''}.`);
  if (numbers[0] >= below) throw new Error(`${label}: type a percentage below ${below}.`);
  return kind === 'endings' ? numbers : kind === 'share' ? asTyped(numbers[0] / 100) : numbers[0];
}

export const picked = <Key extends string>(specs: Readonly<Record<Key, FieldSpec>>, ...keys: Key[]): Specs =>
  Object.fromEntries(keys.map((key) => [key, specs[key]]));
