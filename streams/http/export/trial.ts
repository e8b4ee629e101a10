import { InputError, quote } from '../../../src/core/input-error.js';
import type { ShopEvent } from '../../../src/shop/intake/events.js';
import { type Overlap, type Statement, readStatement } from '../../../src/shop/intake/read-sales.js';
import type { Amount } from '../../../src/shop/intake/statements.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import { fromMicros } from '../../../src/shop/problem/micros.js';
import { counted } from '../../io/words.js';
import type { LogQuestion } from '../../logs/log-question.js';
import type { Preview } from './preview.js';
import type { StatementEvent } from './statements.js';
import { datesInWords } from './wording.js';

/** What fits a screen. */
const ROWS_SHOWN = 6;

const CHOICES: readonly (readonly [Overlap, string])[] = [
  ['replace', 'The file is a correction: use its figures'],
  ['amend', 'It corrects only the products in it: leave the others'],
  ['add', 'These are further sales, as of another till or hour: count both'],
  ['raise', 'The file has only a part of those sales: keep the larger figures'],
];

interface Disagreement {
  readonly date: string;
  readonly good: string;
  readonly held: Amount;
  readonly stated: Amount;
}

/** An export's events, tried on a copy of the shop. So what a preview says is what the shop would do. */
export class Trial {
  /** Those that the copy took. */
  readonly events: ShopEvent[] = [];
  /** The dates whose sales change, and those of which the shop had some. */
  readonly dates = new Set<string>();
  readonly knownDates = new Set<string>();
  private readonly tally: Tally;
  private readonly refusals: string[] = [];
  private readonly goods = new Set<string>();
  private readonly sums = { added: 0, removed: 0, revenue: 0, known: 0 };
  private readonly unclear: Disagreement[] = [];

  constructor(
    tally: Tally,
    private overlap: Overlap | undefined,
  ) {
    this.tally = tally.copy();
  }

  has(name: string): boolean {
    return this.tally.inbox.names.find({ name }) !== undefined;
  }

  /** Says whether it was taken. */
  take(event: ShopEvent): boolean {
    const count = this.attempt(() => {
      this.tally.take(event);
      return this.events.push(event);
    });
    return count !== undefined;
  }

  /** A file that only repeats what the shop has is never taken for further sales. */
  checkForRepeat<Day>(days: readonly Day[], statementOf: (day: Day) => StatementEvent): void {
    if (this.overlap !== 'add') return;
    for (const day of days) {
      const effect = this.attempt(
        () => this.tally.inbox.statements.effectOf(this.read(statementOf(day))),
        [],
      );
      if (!effect || effect.isUnclear || effect.sales.length > 0) return;
    }
    this.overlap = 'raise';
  }

  state(given: StatementEvent, dates: readonly string[]): void {
    const [{ statements, names }, overlap] = [this.tally.inbox, this.overlap ?? 'raise'];
    this.attempt(() => {
      const statement = this.read(given);
      const raised = statements.effectOf(statement);
      const { sales, known } = overlap === 'raise' ? raised : statements.effectOf({ ...statement, overlap });
      if (!this.take({ ...given, overlap })) return;
      for (const { good, units, revenue } of sales) {
        this.goods.add(good);
        this.sums[units < 0 ? 'removed' : 'added'] += Math.abs(units);
        this.sums.revenue += revenue;
      }
      this.sums.known += known;
      for (const date of dates) {
        if (sales.length > 0) this.dates.add(date);
        if (known > 0) this.knownDates.add(date);
      }
      for (const [key, { held, stated }] of raised.isUnclear && !this.overlap ? raised.goods : [])
        if (held.units !== 0 && (held.units !== stated.units || held.revenue !== stated.revenue))
          this.unclear.push({
            date: dates[0],
            good: [names.labelOf(key).name, given.store].filter(Boolean).join(', '),
            held,
            stated,
          });
    });
  }

  get totals(): Pick<Preview, 'units' | 'money' | 'goods' | 'dates' | 'known'> {
    const { added, removed, revenue, known } = this.sums;
    const [units, money] = [fromMicros(added - removed), fromMicros(revenue)];
    return { units, money, goods: this.goods.size, dates: [...this.dates].sort(), known: fromMicros(known) };
  }

  get note(): string {
    const [{ added, removed }, dates] = [this.sums, datesInWords(this.dates)];
    if (this.dates.size === 0) return 'The file has no new sales.';
    if (removed === 0 && added > 0) return `New sales: ${counted(fromMicros(added), 'unit')}, on ${dates}.`;
    return `Corrected sales: ${counted(fromMicros(removed), 'unit')} fewer and ${fromMicros(added)} more, on ${dates}.`;
  }

  get refusalNotes(): string[] {
    const { refusals } = this;
    return refusals.length > 0
      ? [`The shop refused ${counted(refusals.length, 'part')} of the file. The first: ${refusals[0]}.`]
      : [];
  }

  /** Largest first. */
  private get disagreements(): Disagreement[] {
    const sizeOf = ({ held, stated }: Disagreement): number => held.units - stated.units;
    return this.unclear.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  }

  get question(): LogQuestion | undefined {
    if (this.unclear.length === 0) return undefined;
    const written = ({ units, revenue }: Amount): string =>
      `${fromMicros(units)} for ${fromMicros(revenue).toFixed(2)}`;
    const lacksGoods = this.unclear.some(({ stated }) => stated.units === 0);
    return {
      text: `The shop has other figures than the file for ${datesInWords(new Set(this.unclear.map(({ date }) => date)))}. Which is it?`,
      choices: CHOICES.flatMap(([overlap, label]) =>
        overlap === 'amend' && !lacksGoods ? [] : { label, answer: { overlap } },
      ),
      headings: ['Date', 'Product', 'The shop has', 'The file has'],
      rows: this.disagreements.slice(0, ROWS_SHOWN).map(({ date, good, held, stated }, k) => ({
        number: k + 1,
        cells: [datesInWords([date]), good, written(held), written(stated)],
      })),
    };
  }

  get doubtNote(): string | false {
    const first = this.disagreements.at(0);
    return (
      !!first &&
      `The shop has ${fromMicros(first.held.units)} of ${quote(first.good)} on ${datesInWords([first.date])}, and the file has ${fromMicros(first.stated.units)}. The larger figures are kept. If the file is a correction, give ?overlap=replace; if it has further sales, ?overlap=add.`
    );
  }

  private read(given: StatementEvent): Statement {
    const { inbox } = this.tally;
    const time = inbox.calendar.read(given.time);
    const round = inbox.calendar.roundOf(time);
    return readStatement({ ...given }, inbox, round, time - inbox.calendar.startOf(round));
  }

  private attempt<Value>(work: () => Value, refusals = this.refusals): Value | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error.message);
      return undefined;
    }
  }
}
