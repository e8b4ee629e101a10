import { quote } from '../../src/core/input-error.js';
import { sum } from '../../src/math/vector.js';
import type { EventOutcome } from '../../src/shop/intake/inbox.js';
import type { Tally } from '../../src/shop/intake/tally.js';
import type { Ledger } from '../../src/shop/ledger/ledger.js';
import { LATE_ROUNDS } from '../../src/shop/problem/limits.js';

export interface SenderWarning {
  readonly type: 'warning';
  readonly round: number;
  readonly reason: 'repeated' | 'early';
  readonly message: string;
  /** For `repeated`: those of the first such sales. */
  readonly ids?: readonly string[];
}

export interface UncountedSummary {
  /** Sales that were ignored for their id. */
  readonly repeated: number;
  /** Events that still wait for a later round. */
  readonly early: number;
  readonly warnings: SenderWarning[];
}

/** An answer must not be many times the size of its request. */
const MOST_IDS_LISTED = 1000;

/** The events that a shop took without a refusal, and has not counted. Their sender should know. */
export class Uncounted {
  private repeated = 0;
  /** A sale that is sent again has the same time. One in another round is another sale. */
  private reused?: { count: number; readonly ids: string[]; readonly firstRound: number };
  /** By round. */
  private readonly early = new Map<number, { events: number; sales: number }>();
  /** The latest round whose sales were not taken for a mistake. */
  private plausible = 0;
  private readonly loggedIn = new Map<string, number>();

  constructor(
    private readonly tally: Tally,
    private readonly now: () => number,
  ) {
    tally.onOutcome = (outcome) => this.hear(outcome);
  }

  private get ledger(): Ledger {
    return this.tally.ledger;
  }

  private hear({ type, round, repeats }: EventOutcome): void {
    if (repeats) {
      this.repeated++;
      if (repeats.round === round) return;
      const reused = (this.reused ??= { count: 0, ids: [], firstRound: repeats.round });
      if (reused.count++ < MOST_IDS_LISTED) reused.ids.push(repeats.id);
    } else if (round > this.ledger.round) {
      const counts = this.early.get(round) ?? { events: 0, sales: 0 };
      counts.events++;
      if (type === 'sale' || type === 'statement') counts.sales++;
      this.early.set(round, counts);
    }
  }

  /** Since the last call. */
  summary(): UncountedSummary {
    const waiting = [...this.early].filter(([round]) => round > this.ledger.round).sort(([a], [b]) => a - b);
    const warnings = [this.warningOfIds(), this.warningOfDates(waiting.filter(([, { sales }]) => sales > 0))];
    const { repeated } = this;
    [this.repeated, this.reused] = [0, undefined];
    this.early.clear();
    return {
      repeated,
      early: sum(waiting.map(([, { events }]) => events)),
      warnings: warnings.filter((warning) => warning !== undefined),
    };
  }

  /** A log needs each kind of warning once a round. */
  isNews({ reason, round }: SenderWarning): boolean {
    const isNews = this.loggedIn.get(reason) !== round;
    this.loggedIn.set(reason, round);
    return isNews;
  }

  private warningOfIds(): SenderWarning | undefined {
    if (!this.reused) return undefined;
    const { count, ids, firstRound } = this.reused;
    const message = `sales ignored because a sale of another round had their id: ${count}. For example, id ${quote(ids[0])} was used in the round from ${this.startOf(firstRound)}. Either the till's ids start again, and need the date in them, or one of the two dates is wrong. To count an ignored sale, send it under a new id; any other would then count twice`;
    return { type: 'warning', round: this.ledger.round, reason: 'repeated', message, ids };
  }

  /** No sale comes from the future. A shop with its own clock has no present, but its sales leave no long gap. */
  private warningOfDates(waiting: readonly [number, { sales: number }][]): SenderWarning | undefined {
    const { calendar, problem, round: open } = this.ledger;
    this.plausible = Math.max(this.plausible, open);
    for (const [round] of waiting)
      if (round <= this.plausible + LATE_ROUNDS[calendar.period])
        this.plausible = Math.max(this.plausible, round);
    // One round more, for a till whose clock is a little fast.
    const latest =
      problem.clock === 'events' ? this.plausible : Math.max(open, calendar.roundOf(this.now())) + 1;
    const stray = waiting.filter(([round]) => round > latest);
    if (stray.length === 0) return undefined;
    const message = `sales dated far ahead: ${sum(stray.map(([, { sales }]) => sales))}. The first is in the round from ${this.startOf(stray[0][0])}, and the open round is from ${this.startOf(open)}. They count only once their round has ended; check the till's date`;
    return { type: 'warning', round: open, reason: 'early', message };
  }

  private startOf(round: number): string {
    const { calendar } = this.ledger;
    return calendar.write(calendar.startOf(round));
  }
}
