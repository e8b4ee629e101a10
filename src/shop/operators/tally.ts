import { type OperatorFunction, type SchedulerLike, defer } from 'rxjs';
import { asLeader, drive } from '../../core/drive.js';
import type { Effects } from '../../core/machine.js';
import type { Refusal } from '../../core/protocol.js';
import type { WellSpelt } from '../../core/spelling.js';
import type { ShopInput } from '../intake/events.js';
import { parseShopProblem } from '../intake/parse-problem.js';
import { Tally } from '../intake/tally.js';
import type { LineName } from '../ledger/entries.js';
import type { Ledger } from '../ledger/ledger.js';
import { EventMachine, type ShopRecord } from '../machine/event-machine.js';
import { fromMicros } from '../problem/micros.js';
import type { ShopProblem } from '../problem/problem.js';

/** For a shop's operators. */
export interface ShopOptions {
  /**
   * Ends each round by its time, in milliseconds since 1970, unless the problem has `"clock": "events"`. Without
   * one, only `clock` events end a round.
   */
  readonly scheduler?: SchedulerLike;
}

/** A round's sales, less its reversals. A `correction` states the whole round again, with its late sales. */
export interface TalliedRound {
  readonly type: 'round' | 'correction';
  readonly round: number;
  /** When the round began, in RFC 3339. */
  readonly from: string;
  /** What sold nothing is left out. */
  readonly sales: readonly (LineName & { readonly quantity: number; readonly revenue: number })[];
}

function tallied(type: TalliedRound['type'], round: number, ledger: Ledger): TalliedRound {
  const { calendar, catalogue } = ledger;
  const { units, revenue } = ledger.pageOf(round)?.totals(catalogue.lineCount) ?? { units: [], revenue: [] };
  const sales = [...units].flatMap((sold, line) =>
    sold === 0 && revenue[line] === 0
      ? []
      : { ...catalogue.nameOf(line), quantity: fromMicros(sold), revenue: fromMicros(revenue[line]) },
  );
  return { type, round, from: calendar.write(calendar.startOf(round)), sales };
}

type TallyEffects = Effects<never, ShopRecord, TalliedRound>;

/** A shop with no policy, which says each round's totals. */
class TallyMachine extends EventMachine<never, undefined, TalliedRound> {
  protected open(effects: TallyEffects): undefined {
    const { tally } = this;
    let next = 1;
    const sayBefore = (round: number): void => {
      while (next < round) effects.say(tallied('round', next++, tally.ledger));
    };
    // As each entry is made, since a clock that ends many rounds does not keep all their pages.
    tally.onEntry = (entry) => {
      if (entry.type === 'clock') sayBefore(entry.round);
      if (entry.type !== 'sales') return;
      if (entry.round >= next) sayBefore(entry.round + 1);
      else if (entry.lines.length > 0) effects.say(tallied('correction', entry.round, tally.ledger));
    };
    return undefined;
  }

  protected act(): undefined {
    return undefined;
  }

  protected report(effects: TallyEffects): undefined {
    effects.ack();
    return undefined;
  }

  protected edit(problem: never): never {
    return problem;
  }

  protected close(): undefined {
    this.endOverdueRound();
    this.tally.finish();
    this.hasEnded = true;
    return undefined;
  }
}

/**
 * Adds up a shop's sales by round, as `learn` does. Throws an `InputError` at once if the problem is invalid.
 *
 * A clock (c) brings every round (r) that it ends. Late sales (l) bring a correction (k) when the next round
 * ends, or the input does. A bad event (x) gets an error message (e).
 *
 * ```
 * events  -s-s-c-x-l-s-c----l-|
 * tally   -----r-e-----(kr)---(k|)
 * ```
 *
 * @example
 * events$.pipe(tally({ kind: 'shop', from: '2026-03-02', timeZone: 'Europe/London', goods }));
 */
export function tally<Used>(
  problem: WellSpelt<ShopProblem, Used>,
  { scheduler }: ShopOptions = {},
): OperatorFunction<ShopInput, TalliedRound | Refusal> {
  const checked = parseShopProblem(problem);
  return (events) =>
    defer(() => events.pipe(asLeader(drive(new TallyMachine(new Tally(checked)), undefined, { scheduler }))));
}
