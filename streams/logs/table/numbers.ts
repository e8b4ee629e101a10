import type { Cell } from './sheet.js';

export type DecimalMark = '.' | ',';

/** Tills round money to this. */
export const TILL_ROUNDING = 0.01;

const CURRENCY =
  /^(?:[A-Z]{0,3}\p{Sc}|[A-Z]{3}(?![A-Za-z])|kr\.?|zł|Kč|Fr\.|Rs\.?)|(?:\p{Sc}|(?<![A-Za-z])[A-Z]{3}|kr\.?|zł|Kč)$/gu;
const PLAIN = /^-?\d+(?:\.\d+)?$/;
const GROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^(?:\d*|[1-9]\d{0,2}(?:[, ]\d{2,3})*[, ]\d{3})(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  ',': /^(?:\d*|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,\d*)?(?:e[+-]?\d+)?$/i,
};

export const isBlank = (cell: Cell | undefined): boolean =>
  cell === undefined ||
  (typeof cell === 'string' && /^\s*(|-+|–|—|\.|#?n\/?a|nan|null|none)\s*$/i.test(cell));

/** A number as people and spreadsheets write it. NaN if it is not one under this decimal mark. */
export function parseNumber(cell: Cell, mark: DecimalMark): number {
  if (typeof cell === 'number') return cell;
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);

  let text = cell
    .normalize('NFKC')
    .trim()
    .replace(/^'|^="(.*)"$/, '$1')
    .replace('−', '-');
  const bracketed = /^\(.*\)$/.test(text);
  if (bracketed) text = text.slice(1, -1);
  const bare = (rest: string): string => rest.replace(CURRENCY, '').trim();
  text = bare(text);
  const negative = bracketed || /^-|-$/.test(text);
  text = bare(text.replace(/^[+-]|-$/, ''));
  const percent = text.endsWith('%');
  text = text.replace(/\s*%$/, '').replace(/[\s'’]/g, ' ');
  if (!/^[.,]?\d/.test(text) || !GROUPED[mark].test(text)) return NaN;
  const value = Number(text.replace(mark === '.' ? /[, ]/g : /[. ]/g, '').replace(',', '.'));
  return (negative ? -value : value) / (percent ? 100 : 1);
}

/** The sign or code of a currency that a sum is written with, or ''. */
export const currencyIn = (cell: string): string =>
  /\d/.test(cell) ? (cell.replace(/[-−+()\s]/g, '').match(CURRENCY)?.[0] ?? '') : '';

/** The decimal mark that a cell proves, 'either' where it reads two ways, as 1,234 does, or undefined where none is needed. */
export function markShownBy(cell: Cell): DecimalMark | 'either' | undefined {
  const [point, comma] = [parseNumber(cell, '.'), parseNumber(cell, ',')];
  if (Object.is(point, comma)) return undefined;
  if (Number.isNaN(point)) return ',';
  // These signs come first only where a comma parts the thousands.
  if (/^-?[$£¥₩].*,\d{3}$/.test(String(cell))) return '.';
  return Number.isNaN(comma) ? '.' : 'either';
}

/** A control's value: a number, or yes or no. A blank is no. */
export function parseControl(cell: Cell | undefined, mark: DecimalMark): number {
  if (
    cell === undefined ||
    isBlank(cell) ||
    /^\s*(no?|false|f|nein|non|n[aã]o|nee|falsch|faux|falso|onwaar)\s*$/i.test(String(cell))
  )
    return 0;
  return /^\s*(y(es)?|true|t|x|ja|oui|s[iíì]|sim|wahr|vrai|vero|verdade(i)?ro|waar)\s*$/i.test(String(cell))
    ? 1
    : parseNumber(cell, mark);
}
