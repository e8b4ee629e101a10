import type { Tally } from '../intake/tally.js';
import { LATE_ROUNDS } from '../problem/limits.js';
import { graceOf } from '../problem/problem.js';
import { MINUTE, SECOND } from '../time/durations.js';

/** Timers overflow after 25 days and stand still while a machine sleeps, so a long wait is many short ones. */
const LONGEST_WAIT = MINUTE;

/** A backlog has been read once no old event has come for this long. */
const BACKLOG_SILENCE = 3 * SECOND;

/**
 * Says when the open round should end: a grace time after it is over. A run that begins later than that reads its
 * backlog first, so that the action rests on those sales, and none is refused as too old.
 */
export class WallClock {
  /** Set until the run has caught up. */
  private backlogHeardAt?: number;

  /**
   * @param patience Takes the place of the usual silence where catching up would make a sale too old to be taken.
   * @param isNew A new shop has no till that is waiting for it to come back.
   */
  constructor(
    readonly now: () => number,
    private readonly tally: Pick<Tally, 'ledger'>,
    private readonly patience = BACKLOG_SILENCE,
    private isNew = false,
  ) {
    this.backlogHeardAt = now();
  }

  get isOverdue(): boolean {
    return this.now() >= this.roundDueAt;
  }

  /** Whether it waits for `patience`, and not the usual silence. */
  get isPatient(): boolean {
    return !this.isNew && this.wouldRefuseSales;
  }

  /** Hears the time of each event. */
  hear(time: number): void {
    if (this.backlogHeardAt === undefined) return;
    const [now, { calendar }] = [this.now(), this.tally.ledger];
    if (calendar.roundOf(time) < calendar.roundOf(now)) this.backlogHeardAt = now;
  }

  /** Hears an alarm, and says whether the round should end. Input that is on its way counts as a backlog. */
  ring(isBehind: boolean): boolean {
    const now = this.now();
    if (isBehind) this.backlogHeardAt = now;
    // A machine that has slept is as far behind as one that was down.
    else if (this.wouldRefuseSales) this.backlogHeardAt ??= now;
    return now >= this.dueAt;
  }

  /** Gives the milliseconds until the next alarm. */
  wind(): number {
    if (!this.isOverdue) [this.backlogHeardAt, this.isNew] = [undefined, false];
    return Math.max(0, Math.min(this.dueAt - this.now(), LONGEST_WAIT));
  }

  private get roundDueAt(): number {
    const { calendar, round, problem } = this.tally.ledger;
    return calendar.startOf(round + 1) + graceOf(problem);
  }

  private get dueAt(): number {
    const silence = this.isPatient ? this.patience : BACKLOG_SILENCE;
    return Math.max(this.roundDueAt, (this.backlogHeardAt ?? -Infinity) + silence);
  }

  /** Whether the open round's would be too late, once the present one had opened. */
  private get wouldRefuseSales(): boolean {
    const { calendar, round } = this.tally.ledger;
    return calendar.roundOf(this.now()) - LATE_ROUNDS[calendar.period] > round;
  }
}
