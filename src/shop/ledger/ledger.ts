import { InputError } from '../../core/input-error.js';
import type { Books, Brake, Outset } from '../books.js';
import { LATE_ROUNDS, amendableRounds } from '../problem/limits.js';
import { fromMicros } from '../problem/micros.js';
import type { ShopProblem } from '../problem/problem.js';
import { shopWideOf } from '../problem/shop-wide.js';
import { Calendar } from '../time/calendar.js';
import { Catalogue } from './catalogue.js';
import { makeChanges } from './changes.js';
import type {
  ClockEntry,
  Entry,
  HistoryEntry,
  NoticesEntry,
  SalesEntry,
  ShopAction,
  StoreEntry,
} from './entries.js';
import type { SavedNames } from './good-names.js';
import type { Notice } from './notices.js';
import { Page } from './page.js';
import { Pages, type SavedPages } from './pages.js';
import { Pairs, type SavedPairs } from './pairs.js';
import { asRegular } from './promotions.js';
import { type Shelves, copyOf, openingShelves } from './shelves.js';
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
  /** An earlier layout lacks them. */
  readonly names?: SavedNames;
  readonly outset: Outset | undefined;
  readonly pairs: SavedPairs;
  readonly brakedIn: readonly number[];
  readonly defaultEdits: DefaultEdits;
  readonly pages: SavedPages;
}

/** A shop within its open round: as a policy sees it, and as its owner does. */
export interface Standing {
  readonly books: Books;
  readonly shelves: Shelves;
  readonly catalogue: Catalogue;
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

  /** The same for sales, whose ids are not remembered for so long. */
  get firstForSales(): number {
    return Math.max(this.pages.first, this.round - LATE_ROUNDS[this.calendar.period]);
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
  add(entry: Exclude<Entry, StoreEntry>): void {
    if (entry.type === 'events') this.addNotices(entry);
    else if (entry.type === 'sales') this.addSales(entry);
    else if (entry.type === 'clock') this.open(entry);
    else if (entry.type === 'action') this.post(entry);
    else if (entry.type === 'tests') this.pairs.begin(entry, this.catalogue);
    else if (entry.type === 'history') this.endHistory(entry);
    else this.takeSettings(entry.problem);
  }

  books(): Books {
    return this.standingOn(this.pages.get(this.round), this.catalogue).books;
  }

  /** As if these notices, which still wait for a clock, had all been entered in the open round. */
  standingWith(notices: readonly Notice[]): Standing {
    const { round, calendar, problem } = this;
    if (notices.length === 0) return this.standingOn(this.pages.get(round), this.catalogue);
    const catalogue = new Catalogue(this.catalogue.opening(problem));
    catalogue.names.load(this.catalogue.names.save());
    const [page, own] = [
      new Page(round, calendar.startOf(round), calendar.startOf(round + 1), catalogue),
      this.pages.get(round),
    ];
    if (own) page.load({ ...own.save(), sales: [] });
    const { changedIn } = this.pages.asOf(round).shelves;
    // Late news of a price does not undo a later change.
    const isOutdated = (notice: Notice): boolean =>
      notice.type === 'price' &&
      catalogue.linesOf(notice).some((line) => changedIn[line] > calendar.roundOf(notice.time));
    for (const notice of notices) {
      if (notice.type === 'good') catalogue.include(notice);
      if (!isOutdated(notice)) page.addNotice(notice, notice.time < page.start ? round : this.nextToAct);
    }
    return this.standingOn(page, catalogue);
  }

  save(): SavedLedger {
    const { problem, round, openedAt, lastAction, actionCount, history, lastBrake, catalogue } = this;
    return {
      opening: catalogue.opening(problem),
      standing: { problem, round, openedAt, lastAction, actionCount, history, lastBrake },
      names: catalogue.names.save(),
      outset: this.outset,
      brakedIn: this.brakedIn,
      defaultEdits: this.defaultEdits,
      pages: this.pages.save(),
      pairs: this.pairs.held,
    };
  }

  load({ standing, names, outset, brakedIn, defaultEdits, pages, pairs }: SavedLedger): void {
    Object.assign(this, standing);
    Object.assign(this.defaultEdits, defaultEdits);
    if (names) this.catalogue.names.load(names);
    this.outset = outset;
    this.pairs.held = pairs;
    this.brakedIn.push(...brakedIn);
    this.pages.load(pages);
  }

  private standingOn(page: Page | undefined, catalogue: Catalogue): Standing {
    const { round, calendar, problem } = this;
    const { shelves: begun, rounds } = this.pages.asOf(round);
    const shelves = catalogue === this.catalogue ? begun : copyOf(begun, catalogue.keys.length, catalogue);
    if (page) makeChanges(shelves, page, catalogue);
    for (const [line, counts] of page?.counts() ?? []) shelves.stock[line] = counts[counts.length - 1].units;
    const { starts, offSale, changedIn, countedIn, context, proposals, declinedIn } = shelves;
    const outset = this.history && (this.outset ?? { round, lastTradedIn: rounds.at(-1)?.round ?? 0 });
    const books = {
      ...{ starts, offSale, changedIn, countedIn, context, round, rounds },
      ...asRegular(shelves, round),
      ...(proposals && { answers: { open: new Set(proposals.keys()), declinedIn } }),
      ...this.pairs.held,
      period: calendar.period,
      calendar: calendar.placeOf(round),
      seed: problem.seed ?? 1,
      stores: catalogue.stores.names,
      goods: shopGoodsOf(shelves, { problem, calendar, catalogue }, this.defaultEdits),
      stock: shelves.stock.map(fromMicros),
      ...this.shopWide(catalogue),
      brakedIn: [...this.brakedIn],
      lastActionIn: this.lastAction?.round ?? 0,
      ...(outset && { outset }),
    };
    return { books, shelves, catalogue };
  }

  private shopWide(catalogue: Catalogue): ReturnType<typeof shopWideOf> {
    const numberNamed = (good: string): number => catalogue.goodOf(catalogue.lineNamed({ good }));
    return shopWideOf(this.problem, numberNamed, catalogue.stores);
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
      if (notice.type === 'good' && notice.edit.mergedInto !== undefined) this.pages.reopen();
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
    const lines = action.changes.map((change) => this.catalogue.lineNamed(change));
    this.edit(this.round).post({
      time: this.openedAt,
      lines,
      prices: action.changes.map(({ price }) => price),
      whys: action.changes.map(({ why }) => why),
      ...(action.proposed && { isProposal: true }),
    });
    this.lastAction = action;
    this.actionCount++;
    if (action.brake) this.brakedIn.push(action.round);
    this.lastBrake = action.brake ?? this.lastBrake;
  }

  private settle(reached: number): void {
    this.pages.settleBefore(reached - amendableRounds(this.calendar.period, this.catalogue.lineCount));
    this.pairs.settleBefore(this.pages.first, () => this.settledSales());
  }

  private settledSales(): Summarised {
    const { catalogue, pages } = this;
    return {
      rounds: pages.settledRounds,
      stores: catalogue.stores.names,
      goods: shopGoodsOf(pages.settledShelves, this, this.defaultEdits),
      controls: this.shopWide(catalogue).controls,
    };
  }
}
