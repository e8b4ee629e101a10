import { InputError } from '../../core/input-error.js';
import type { Books, Brake, Outset } from '../books.js';
import { LATE_ROUNDS } from '../problem/limits.js';
import { fromMicros } from '../problem/micros.js';
import type { ShopProblem } from '../problem/problem.js';
import { shopWideOf } from '../problem/shop-wide.js';
import { Calendar } from '../time/calendar.js';
import { Catalogue } from './catalogue.js';
import { makeChanges } from './changes.js';
import type { ClockEntry, Entry, HistoryEntry, NoticesEntry, SalesEntry, ShopAction } from './entries.js';
import type { Page } from './page.js';
import { Pages, type SavedPages } from './pages.js';
import { Pairs, type SavedPairs } from './pairs.js';
import { type Shelves, openingShelves } from './shelves.js';
import { type DefaultEdits, defaultEditsBetween, shopGoodsOf } from './shop-goods.js';
import type { Summarised } from './summarise.js';

/** All that later books depend on. It shares its lists with the ledger, so it must be copied at once. */
export interface SavedLedger {
  /** Makes a new ledger with the same numbers for its goods, to be given the rest. */
  readonly opening: ShopProblem;
  readonly standing: Pick<
    Ledger,
    'problem' | 'round' | 'openedAt' | 'lastAction' | 'actionCount' | 'history' | 'lastBrake'
  >;
  readonly outset: Outset | undefined;
  readonly pairs: SavedPairs;
  readonly brakedIn: readonly number[];
  readonly defaultEdits: DefaultEdits;
  readonly pages: SavedPages;
}

/** Turns entries into books. The same entries give the same books, whether they are live or from a journal. */
export class Ledger {
  readonly calendar: Calendar;
  readonly catalogue: Catalogue;
  /** The open round. */
  round = 1;
  /** The time of the clock that opened it. */
  openedAt: number;
  lastAction?: ShopAction;
  actionCount = 0;
  /** Why the brake last went on. */
  lastBrake?: Brake['reason'];
  history?: HistoryEntry;
  private outset?: Outset;
  private readonly pairs = new Pairs();
  private readonly pages: Pages;
  private readonly brakedIn: number[] = [];
  private readonly defaultEdits: DefaultEdits = {};

  constructor(public problem: ShopProblem) {
    this.calendar = new Calendar(problem);
    this.catalogue = new Catalogue(problem);
    this.pages = new Pages(
      openingShelves(problem, this.catalogue),
      this.catalogue,
      this.calendar,
      () => this.problem,
    );
    this.openedAt = this.calendar.startOf(1);
  }

  /** The round of the first action. */
  get firstRound(): number {
    return this.history ? (this.outset?.round ?? this.round) : 1;
  }

  /** The earliest round that takes late events. */
  get firstAmendable(): number {
    return this.pages.first;
  }

  /** The open round's action, once it has one. */
  get openAction(): ShopAction | undefined {
    return this.lastAction?.round === this.round ? this.lastAction : undefined;
  }

  /** The first round whose action is still to be chosen. */
  get nextToAct(): number {
    return this.round + (this.openAction ? 1 : 0);
  }

  pageOf(round: number): Page | undefined {
    return this.pages.get(round);
  }

  /** Throws an `InputError` for an entry that no tally could have made, as in a damaged journal. */
  add(entry: Entry): void {
    if (entry.type === 'events') this.addNotices(entry);
    else if (entry.type === 'sales') this.addSales(entry);
    else if (entry.type === 'clock') this.open(entry);
    else if (entry.type === 'action') this.post(entry);
    else if (entry.type === 'tests') this.pairs.begin(entry, this.catalogue);
    else if (entry.type === 'history') this.endHistory(entry);
    else this.takeSettings(entry.problem);
  }

  books(): Books {
    return this.booksWithCauses().books;
  }

  /** The books, and beside them what each price last changed from, and why. */
  booksWithCauses(): { books: Books } & Pick<Shelves, 'was' | 'causes'> {
    const { round, calendar, catalogue, problem } = this;
    const { shelves, rounds } = this.pages.asOf(round);
    const page = this.pages.get(round);
    if (page) makeChanges(shelves, page, catalogue);
    for (const [line, counts] of page?.counts() ?? []) shelves.stock[line] = counts[counts.length - 1].units;
    const { prices, starts, pinned, offSale, changedIn, countedIn, context, was, causes } = shelves;
    const books = {
      ...{ prices, starts, pinned, offSale, changedIn, countedIn, context },
      ...this.pairs.held,
      round,
      period: calendar.period,
      calendar: calendar.placeOf(round),
      seed: problem.seed ?? 1,
      stores: catalogue.stores.names,
      goods: shopGoodsOf(shelves, this, this.defaultEdits),
      stock: shelves.stock.map(fromMicros),
      ...shopWideOf(problem, catalogue, catalogue.stores),
      brakedIn: [...this.brakedIn],
      lastActionIn: this.lastAction?.round ?? 0,
      rounds,
    };
    const outset = this.history && (this.outset ?? { round, lastTradedIn: rounds.at(-1)?.round ?? 0 });
    return { books: outset ? { ...books, outset } : books, was, causes };
  }

  save(): SavedLedger {
    const { problem, round, openedAt, lastAction, actionCount, history, outset, brakedIn, defaultEdits } =
      this;
    const { names, firstTerms } = this.catalogue;
    const opening = { ...problem, goods: names.map((name, good) => ({ ...firstTerms[good], name })) };
    const standing = {
      problem,
      round,
      openedAt,
      lastAction,
      actionCount,
      history,
      lastBrake: this.lastBrake,
    };
    return {
      opening,
      standing,
      outset,
      brakedIn,
      defaultEdits,
      pages: this.pages.save(),
      pairs: this.pairs.held,
    };
  }

  load({ standing, outset, brakedIn, defaultEdits, pages, pairs }: SavedLedger): void {
    Object.assign(this, standing);
    Object.assign(this.defaultEdits, defaultEdits);
    this.outset = outset;
    this.pairs.held = pairs;
    this.brakedIn.push(...brakedIn);
    this.pages.load(pages);
  }

  private endHistory(entry: HistoryEntry): void {
    if (this.history || this.lastAction) throw new InputError('a history comes once, before any action');
    this.history = entry;
    this.edit(this.round).followsHistory = true;
  }

  private takeSettings(problem: ShopProblem): void {
    Object.assign(this.defaultEdits, defaultEditsBetween(this.problem, problem, this.nextToAct));
    this.problem = problem;
  }

  private edit(round: number): Page {
    if (round < this.firstAmendable) throw new InputError(`round ${round} can no longer be changed`);
    this.checkOnCalendar(round);
    return this.pages.edit(round);
  }

  private checkOnCalendar(round: number): void {
    if (round > this.calendar.lastRound) throw new InputError(`round ${round} is past the calendar's end`);
  }

  private addNotices({ events, knownIn }: NoticesEntry): void {
    for (const notice of events) {
      if (notice.type === 'good') this.catalogue.include(notice);
      this.edit(this.calendar.roundOf(notice.time)).addNotice(notice, knownIn);
    }
  }

  private addSales(entry: SalesEntry): void {
    const { lineCount, stores } = this.catalogue;
    if (entry.lines.some((line) => line >= lineCount) || entry.open.some((store) => store >= stores.count))
      throw new InputError('it has sales of an unknown good or store');
    this.edit(entry.round).addSales(entry);
    // Sales come oldest first, so a clock that ends a year of rounds need not hold all their pages.
    this.settle(entry.round);
  }

  private open({ round, time }: ClockEntry): void {
    if (round <= this.round) throw new InputError(`round ${round} cannot open after round ${this.round}`);
    this.checkOnCalendar(round);
    this.round = round;
    this.openedAt = time;
    this.settle(round);
  }

  private post(action: ShopAction): void {
    if (action.round !== this.round || this.openAction)
      throw new InputError(`no action of round ${action.round} is due`);
    if (this.history) this.outset ??= this.books().outset;
    const lines = action.changes.map((change) => this.catalogue.linesOf(change)[0]);
    this.edit(this.round).post({
      time: this.openedAt,
      lines,
      prices: action.changes.map(({ price }) => price),
      whys: action.changes.map(({ why }) => why),
    });
    this.lastAction = action;
    this.actionCount++;
    if (action.brake) this.brakedIn.push(action.round);
    this.lastBrake = action.brake ?? this.lastBrake;
  }

  private settle(reached: number): void {
    this.pages.settleBefore(reached - LATE_ROUNDS[this.calendar.period]);
    this.pairs.settleBefore(this.pages.first, () => this.settledSales());
  }

  private settledSales(): Summarised {
    const { problem, catalogue, pages } = this;
    return {
      rounds: pages.settledRounds,
      stores: catalogue.stores.names,
      goods: shopGoodsOf(pages.settledShelves, this, this.defaultEdits),
      controls: shopWideOf(problem, catalogue, catalogue.stores).controls,
    };
  }
}
