import { type Fields, has, isFields } from '../../core/fields.js';
import { InputError, quote } from '../../core/input-error.js';
import type { Ledger } from '../ledger/ledger.js';
import { type Notice, type NoticeOf, compareNotices } from '../ledger/notices.js';
import { MOST_WAITING_NOTICES, MOST_YEARS_AHEAD } from '../problem/limits.js';
import { YEAR } from '../time/durations.js';
import { NoticeSet } from './notice-set.js';
import { NOTICE_READERS, type Sale, readSale, readVisits } from './read-event.js';
import { Roster } from './roster.js';
import { checkedType } from './spelling.js';
import { type SavedTill, Till } from './till.js';

/** An event that was taken, as checked. */
export type Note =
  | { readonly type: 'sale'; readonly sale: Sale }
  /** A sale that was ignored for its id. */
  | { readonly type: 'repeat'; readonly sale: Sale }
  | { readonly type: 'notices'; readonly notices: readonly Notice[] }
  | { readonly type: 'clockEvent'; readonly time: number };

/** What an event asks of its taker. */
export interface Taken {
  readonly isClock: boolean;
  readonly isReport: boolean;
  readonly time: number;
}

/** What became of an event that was not refused, and is no clock or report. */
export interface EventOutcome {
  readonly type: string;
  readonly round: number;
  /** For a sale that was ignored: its id, and the round of the sale that had it first. */
  readonly repeats?: { readonly id: string; readonly round: number };
}

/** Checks events as they arrive, and holds them until a clock takes them into the ledger. */
export class Inbox {
  readonly roster: Roster;
  readonly till: Till;
  /** Hears each event that is taken. */
  onNote?: (note: Note) => void;
  onOutcome?: (outcome: EventOutcome) => void;
  private readonly waiting = new NoticeSet();

  constructor(private readonly ledger: Ledger) {
    this.roster = new Roster(ledger.problem, ledger.calendar);
    this.till = new Till(ledger.catalogue.stores.count);
  }

  /** Holds the event, unless it is a clock or a report. A bad one throws an `InputError`, and changes nothing. */
  take(event: unknown): Taken {
    if (!isFields(event)) throw new InputError(`an event must be an object, not ${quote(event)}`);
    const { calendar, catalogue, openedAt } = this.ledger;
    const type = checkedType(event);
    const isReport = type === 'report';
    const time = isReport && !has(event, 'time') ? openedAt : calendar.read(event.time);
    if (time > openedAt + MOST_YEARS_AHEAD * YEAR)
      throw new InputError(
        `time ${quote(event.time)} is more than ${MOST_YEARS_AHEAD} years after the open round`,
      );
    if (type === 'sale' || type === 'visits') this.takeSale(type, event, time);
    else if (type === 'clock') this.onNote?.({ type: 'clockEvent', time });
    else if (!isReport) {
      const round = this.amendableRoundOf(event, time);
      this.takeNotices(NOTICE_READERS[type](event, catalogue.stores, time));
      this.onOutcome?.({ type, round });
    }
    return { isClock: type === 'clock', isReport, time };
  }

  /** Hands over the notices up to this time: first those that add and edit goods, which the others name. */
  due(time: number): Notice[] {
    const due = this.waiting.remove(
      (notice) =>
        notice.time <= time && (notice.good === undefined || this.roster.isAddedBy(notice.good, time)),
    );
    return due.sort((a, b) => Number(b.type === 'good') - Number(a.type === 'good') || compareNotices(a, b));
  }

  /** The `price` events up to this time that wait for a clock, in the order in which they will take effect. */
  waitingPrices(until: number): NoticeOf<'price'>[] {
    return this.waiting
      .values()
      .filter((notice): notice is NoticeOf<'price'> => notice.type === 'price' && notice.time <= until)
      .sort(compareNotices);
  }

  /** All that is held, in pieces for `load`. */
  *save(): Generator<Note | SavedTill> {
    yield* this.till.save();
    yield { type: 'notices', notices: this.waiting.values() };
  }

  /** Takes back an earlier run's note, or a piece that was saved. Notices that the ledger has are left out. */
  load(note: Note | SavedTill): void {
    if (note.type === 'sale') this.till.restore(note.sale);
    else if (note.type === 'notices') this.hold(note.notices.filter((notice) => this.isNew(notice)));
    else if (note.type !== 'repeat' && note.type !== 'clockEvent') this.till.load(note);
  }

  private amendableRoundOf(event: Fields, time: number): number {
    const { calendar, firstAmendable } = this.ledger;
    const round = calendar.roundOf(time);
    if (round >= firstAmendable) return round;
    const earliest = calendar.write(calendar.startOf(firstAmendable));
    throw new InputError(
      `time ${quote(event.time)} is too long ago: late events are taken back to ${earliest}`,
    );
  }

  private takeSale(type: 'sale' | 'visits', event: Fields, time: number): void {
    const { calendar, catalogue, round: open } = this.ledger;
    if (time < calendar.startOf(1))
      throw new InputError(
        `time ${quote(event.time)} is before the shop's "from", ${this.ledger.problem.from}`,
      );
    const round = this.amendableRoundOf(event, time);
    const read = type === 'sale' ? readSale : readVisits;
    const sale = read(event, catalogue.stores, round, time - calendar.startOf(round));
    if (type === 'sale') this.roster.checkKnown(sale.good, round);
    // Stray dates must not crowd out today's sales, nor those made in the grace time.
    if (round !== open && round !== open + 1)
      this.till.checkRoom(round, this.roster.size * catalogue.stores.count);
    if (this.till.add(sale)) {
      this.onNote?.({ type: 'sale', sale });
      this.onOutcome?.({ type, round });
    } else {
      const { id = '' } = sale;
      this.onNote?.({ type: 'repeat', sale });
      this.onOutcome?.({ type, round, repeats: { id, round: this.till.roundOfId(id) } });
    }
  }

  private takeNotices(given: readonly Notice[]): void {
    const notices = given.filter((notice) => this.isNew(notice));
    if (notices.length === 0) return;
    // A second notice is the stock of the good that the first adds or edits.
    this.roster.check(notices[0]);
    if (this.waiting.size + notices.length > MOST_WAITING_NOTICES)
      throw new InputError(
        `${MOST_WAITING_NOTICES} events other than sales are waiting, which is the limit; send a clock first`,
      );
    this.hold(notices);
    this.onNote?.({ type: 'notices', notices });
  }

  private isNew(notice: Notice): boolean {
    const { ledger } = this;
    const round = ledger.calendar.roundOf(notice.time);
    return round >= ledger.firstAmendable && !this.waiting.has(notice) && !ledger.pageOf(round)?.has(notice);
  }

  private hold(notices: readonly Notice[]): void {
    for (const notice of notices) {
      this.roster.add(notice);
      this.waiting.add(notice);
    }
  }
}
