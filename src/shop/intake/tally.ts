import { at, quote } from '../../core/input-error.js';
import type { Books, Decision } from '../books.js';
import type { Entry, SalesEntry, ShopAction } from '../ledger/entries.js';
import { Ledger, type SavedLedger } from '../ledger/ledger.js';
import type { Notice } from '../ledger/notices.js';
import { fromMicros } from '../problem/micros.js';
import type { ShopProblem } from '../problem/problem.js';
import { Inbox, type Note } from './inbox.js';
import { checkSameShop, editsBetween } from './problem-edits.js';
import type { SavedRoster } from './roster.js';
import type { SavedTill, Till } from './till.js';

/** Keeps a journal's lines to about a megabyte. */
const NOTICES_IN_AN_ENTRY = 10_000;

/** Stands for all of a tally's notes and entries so far. It shares its lists with the tally. */
export interface SavedTally {
  readonly ledger: SavedLedger;
  readonly roster: SavedRoster;
  readonly inbox: readonly (Note | SavedTill)[];
}

/**
 * Turns a shop's events into rounds, with no clock or I/O of its own.
 *
 *     events → inbox → (a clock) → entries → ledger → books
 */
export class Tally {
  readonly ledger: Ledger;
  readonly inbox: Inbox;
  /** Hears each new entry, once the ledger has it. */
  onEntry?: (entry: Entry) => void;
  /** After `finish`, entries no longer go with a clock, and are not for a journal. */
  finished = false;
  private isAdvancing = false;

  constructor(problem: ShopProblem) {
    this.ledger = new Ledger(problem);
    this.inbox = new Inbox(this.ledger);
  }

  static load({ ledger, roster, inbox }: SavedTally): Tally {
    const tally = new Tally(ledger.opening);
    tally.ledger.load(ledger);
    tally.inbox.roster.load(roster);
    tally.inbox.roster.defaults = tally.ledger.problem;
    for (const piece of inbox) tally.inbox.load(piece);
    return tally;
  }

  /** Undefined once it has finished, or failed within a clock: it has then handed over events that no record has. */
  save(): SavedTally | undefined {
    if (this.finished || this.isAdvancing) return undefined;
    const { ledger, inbox } = this;
    return { ledger: ledger.save(), roster: inbox.roster.save(), inbox: [...inbox.save()] };
  }

  /** Ends every round that is over by this time, and says whether there was one. */
  advance(time: number): boolean {
    const round = this.ledger.calendar.roundOf(time);
    if (round <= this.ledger.round) return false;
    this.isAdvancing = true;
    this.enterUpTo(time, round, round);
    this.enter({ type: 'clock', round, time });
    this.isAdvancing = false;
    return true;
  }

  /** For a last look at the books: takes in late sales and the open round's notices, with no clock. */
  finish(): void {
    const { round, calendar } = this.ledger;
    this.finished = true;
    this.enterUpTo(calendar.startOf(round + 1) - 1, round, this.ledger.nextToAct);
  }

  /** The action that would carry out this decision on the open round's books. */
  actionFor({ round, prices }: Books, { changes, yielded, brake }: Decision): ShopAction {
    const { calendar, catalogue } = this.ledger;
    return {
      type: 'action',
      round,
      from: calendar.write(calendar.startOf(round)),
      changes: changes.map(({ line, price, why }) => ({
        ...catalogue.nameOf(line),
        price,
        was: prices[line],
        why,
      })),
      ...(yielded.length > 0 && {
        yielded: yielded.map(({ line, rule }) => ({ ...catalogue.nameOf(line), rule })),
      }),
      ...(brake && { brake: brake.reason }),
    };
  }

  /** The problem as the ledger would have it: after a history, rounds are counted from where that began. */
  placed(problem: ShopProblem): ShopProblem {
    const { history, problem: own } = this.ledger;
    return problem.from === history?.from ? { ...problem, from: own.from } : problem;
  }

  /** Enters notices that are known to be sound, with no wait for a clock. */
  enterNew(notices: readonly Notice[]): void {
    for (const notice of notices) this.inbox.roster.add(notice);
    this.enterNotices(notices, this.ledger.nextToAct);
  }

  /** Goes on under an edited problem. After an `InputError` nothing has changed. */
  edit(given: ShopProblem): void {
    const { ledger, inbox } = this;
    const problem = this.placed(given);
    if (JSON.stringify(problem) === JSON.stringify(ledger.problem)) return;
    checkSameShop(ledger.problem, problem);
    const end = ledger.calendar.startOf(ledger.round + 1);
    // Just after the open round's other edits, since the file is newer than they are.
    const timeFor = (good: string): number =>
      Math.min(end - 1, Math.max(ledger.openedAt, inbox.roster.lastEditBefore(good, end)) + 1);
    const notices = editsBetween(ledger.problem, problem, timeFor);
    const trial = inbox.roster.copy();
    trial.defaults = problem;
    for (const notice of notices) {
      at(`the edit of ${quote(notice.good)}`, () => trial.check(notice));
      trial.add(notice);
    }
    trial.checkAll();
    this.enterNew(notices);
    this.enter({ type: 'problem', problem });
  }

  /** Takes back an entry that an earlier run made, and lets go of the events that went into it. */
  restore(entry: Entry): void {
    if (entry.type === 'problem') checkSameShop(this.ledger.problem, entry.problem);
    if (entry.type === 'events') for (const notice of entry.events) this.inbox.roster.add(notice);
    if (entry.type === 'sales') this.inbox.till.dropBefore(entry.round + 1);
    if (entry.type === 'clock') this.inbox.due(entry.time);
    this.apply(entry);
  }

  enter(entry: Entry): void {
    this.apply(entry);
    this.onEntry?.(entry);
  }

  /** Takes a round's sales out of a till, as the entry that the ledger is to be given next. */
  takeSales(till: Till, round: number): SalesEntry {
    return { ...till.empty(round, this.ledger.catalogue), counts: this.salesAtCounts(till, round) };
  }

  private apply(entry: Entry): void {
    this.ledger.add(entry);
    if (entry.type === 'problem') this.inbox.roster.defaults = entry.problem;
    if (entry.type !== 'clock') return;
    this.inbox.roster.settleBefore(this.ledger.firstAmendable);
    this.inbox.till.forgetBefore(this.ledger.firstAmendable);
  }

  private enterNotices(notices: readonly Notice[], knownIn: number): void {
    for (let k = 0; k < notices.length; k += NOTICES_IN_AN_ENTRY)
      this.enter({ type: 'events', knownIn, events: notices.slice(k, k + NOTICES_IN_AN_ENTRY) });
  }

  /** Enters the notices up to `time`, and the sales of the rounds before `open`. */
  private enterUpTo(time: number, open: number, knownIn: number): void {
    const { ledger, inbox } = this;
    const notices = inbox.due(time);
    this.enterNotices(notices, knownIn);
    const counted = notices
      .filter(({ type }) => type === 'stock')
      .map(({ time }) => ledger.calendar.roundOf(time));
    const rounds = [...new Set([...inbox.till.rounds, ...counted])].filter((round) => round < open);
    for (const round of rounds.sort((a, b) => a - b)) this.enter(this.takeSales(inbox.till, round));
  }

  private salesAtCounts(till: Till, round: number): SalesEntry['counts'] {
    const { calendar, catalogue } = this.ledger;
    const start = calendar.startOf(round);
    const moments = new Map<number, number[]>();
    for (const [line, counts] of this.ledger.pageOf(round)?.counts() ?? []) {
      const within = counts.flatMap(({ time }) => (time > start ? time - start : []));
      if (within.length > 0) moments.set(line, within);
    }
    const sold = moments.size > 0 ? till.soldBy(round, moments, catalogue) : undefined;
    return (
      sold &&
      [...moments].flatMap(([line, within], k) =>
        within.map((elapsed, j) => [line, start + elapsed, fromMicros(sold[k][j])] as const),
      )
    );
  }
}
