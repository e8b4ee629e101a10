import { InputError, quote } from '../../../src/core/input-error.js';
import { tidied } from '../../../src/shop/problem/names.js';
import { TERMS, type Term, type TermName, asTyped, percentOf, splitEndings } from '../../io/term-words.js';
import type { Column } from '../../logs/table/column.js';
import { dateOfDay, possibleDays } from '../../logs/table/dates.js';
import { type DecimalMark, markShownBy, parseControl, parseNumber } from '../../logs/table/numbers.js';

/** A value as the sheet of goods has it. */
export function cellOf({ kind }: Term, value: unknown): string {
  if (value === undefined || value === null || value === false) return '';
  if (kind === 'share') return String(percentOf(value as number));
  return kind === 'flag'
    ? 'yes'
    : kind === 'endings'
      ? (value as number[]).join(' ')
      : `${value as string | number}`;
}

/** One column of a sheet. */
export class Cells {
  private readonly mark: DecimalMark;

  constructor(
    readonly field: TermName,
    private readonly column: Column,
    delimiter: string | undefined,
  ) {
    const shown = TERMS[field].kind === 'text' ? [] : column.cells.map(markShownBy);
    this.mark = shown.includes(',') || (delimiter === ';' && !shown.includes('.')) ? ',' : '.';
  }

  /** Without the apostrophe that keeps a name from being a formula. */
  text(row: number): string {
    return this.column
      .text(row)
      .trim()
      .replace(/^'(?=\s*[=+\-@])/, '');
  }

  /** Null for a blank. Where a spreadsheet has only spelt the `present` value otherwise, it gives that. */
  value(row: number, present: unknown): unknown {
    const [text, { kind, label }] = [this.text(row), TERMS[this.field]];
    if (text === '')
      return kind === 'flag' && (present || /^(pinned|retired)$/.test(this.field)) ? false : null;
    if (text === cellOf(TERMS[this.field], present)) return present;
    const value = this.parsed(text, present);
    if ([value].flat().some((part) => Number.isNaN(part)))
      throw new InputError(`${quote(text)} under ${quote(label)} must be ${EXAMPLES[kind]}`);
    return value;
  }

  private parsed(text: string, present: unknown): unknown {
    const number = (part: string): number =>
      parseNumber(part, markShownBy(part) === '.' ? '.' : markShownBy(part) === ',' ? ',' : this.mark);
    switch (TERMS[this.field].kind) {
      case 'text':
        // A spreadsheet drops a code's first zeros, and rounds a long one.
        return tidied(String(present)) === tidied(text) || isRounded(text, String(present)) ? present : text;
      case 'flag':
        return [false, true][parseControl(text, '.')] ?? NaN;
      case 'share':
        return asTyped(number(text.replace(/\s*%$/, '')) / 100);
      case 'endings':
        return splitEndings(text).map(number);
      case 'date': {
        const dates = [...new Set(possibleDays(text).map(dateOfDay))];
        return dates.includes(present as string) ? present : dates.length === 1 ? dates[0] : NaN;
      }
      default:
        return number(text);
    }
  }
}

const EXAMPLES: Readonly<Record<Term['kind'], string>> = {
  text: 'text',
  money: 'an amount such as 2.49',
  share: 'a percentage such as 5',
  count: 'a whole number',
  endings: 'endings such as 0.49 0.99',
  flag: 'yes, or empty',
  date: 'a date such as 2026-03-02',
};

function isRounded(text: string, code: string): boolean {
  const [number, digits] = [Number(text.replace(',', '.')), /^\d[.,]?(\d*)e\+\d+$/i.exec(text)?.[1].length];
  return (
    /^\d+$/.test(code) &&
    number === (digits === undefined ? Number(code) : Number(Number(code).toPrecision(digits + 1)))
  );
}
