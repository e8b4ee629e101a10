import { type Observable, from, lastValueFrom, toArray } from 'rxjs';
import { asLeader, drive } from '../../../src/core/drive.js';
import { type Effects, type Input, type Machine, type Questions, ask } from '../../../src/core/machine.js';
import { nearlySame } from '../../../src/math/vector.js';
import { Tally } from '../../../src/shop/intake/tally.js';
import type { Entry, LineName, ShopAction } from '../../../src/shop/ledger/entries.js';
import type { Ledger } from '../../../src/shop/ledger/ledger.js';
import { type ShopResult, resultFrom } from '../../../src/shop/machine/messages.js';
import type { BooksPolicy } from '../../../src/shop/policy/shop-policy.js';
import { RecordReader, type Retractions } from '../format/record-reader.js';
import { entryIn } from '../restore.js';

/** A round, and the prices that the policy would have left otherwise than the record has them. */
export interface ShopDifference {
  readonly round: number;
  readonly prices: readonly (LineName & { readonly recorded: number; readonly today: number })[];
}

type Finding = ({ readonly type: 'difference' } & ShopDifference) | ShopResult;
/** Sees the ledger as it stood when a recorded action was chosen. */
type BeforeAction = (ledger: Ledger, recorded: ShopAction) => void;

function differingPrices(
  { catalogue }: Ledger,
  recorded: ShopAction,
  today: ShopAction,
): ShopDifference['prices'] {
  const prices = new Map<number, { recorded: number; today: number }>();
  for (const change of recorded.changes)
    prices.set(catalogue.lineNamed(change), { recorded: change.price, today: change.was });
  for (const change of today.changes) {
    const line = catalogue.lineNamed(change);
    prices.set(line, { recorded: prices.get(line)?.recorded ?? change.was, today: change.price });
  }
  return [...prices].flatMap(([line, pair]) =>
    nearlySame([pair.recorded], [pair.today]) ? [] : { ...catalogue.nameOf(line), ...pair },
  );
}

/** A shop whose inputs are its recorded entries. It asks the policy at each action, and posts the recorded one. */
class RecordedShop implements Machine<never, BooksPolicy, never, Finding> {
  hasEnded = false;

  constructor(
    private readonly tally: Tally,
    private readonly beforeAction: BeforeAction,
  ) {}

  get round(): number {
    return this.tally.ledger.round;
  }

  *step(input: Input<never>, effects: Effects<never, never, Finding>): Questions<BooksPolicy> {
    const { tally } = this;
    const { ledger } = tally;
    if (input.type === 'close') {
      const books = ledger.books();
      const conclusion = yield* ask((policy: BooksPolicy) => policy.conclude(books));
      effects.say(resultFrom(ledger, books, conclusion, 'endOfInput'));
      this.hasEnded = true;
    }
    if (input.type !== 'input') return;
    const entry = input.message as Entry;
    if (entry.type === 'action') {
      this.beforeAction(ledger, entry);
      const books = ledger.books();
      const decision = yield* ask((policy: BooksPolicy) => policy.decide(books));
      const prices = differingPrices(ledger, entry, tally.actionFor(books, decision));
      if (prices.length > 0) effects.say({ type: 'difference', round: entry.round, prices });
    }
    tally.restore(entry);
    effects.ack();
  }
}

function* entriesIn(lines: Iterable<string | Uint8Array>, retractions: Retractions): Generator<Entry> {
  const reader = new RecordReader(0, retractions);
  for (const line of lines) {
    const record = reader.read(line as string);
    const entry = record && entryIn(record);
    if (entry) yield entry;
  }
}

/**
 * Asks a policy for each recorded action, given what really came before it.
 *
 * @param lines All of a shop's, which `restore` has found sound.
 */
export async function rerunShop(
  lines: Iterable<string | Uint8Array>,
  retractions: Retractions,
  policy: BooksPolicy,
  beforeAction: BeforeAction,
): Promise<{ differences: ShopDifference[]; result: ShopResult; ledger: Ledger }> {
  const entries = entriesIn(lines, retractions);
  const tally = new Tally((entries.next().value as Entry & { type: 'problem' }).problem);
  const driven = asLeader(drive(new RecordedShop(tally, beforeAction), policy));
  const findings = await lastValueFrom((from(entries).pipe(driven) as Observable<Finding>).pipe(toArray()));
  const differences = findings.flatMap((each) =>
    each.type === 'difference' ? { round: each.round, prices: each.prices } : [],
  );
  return { differences, result: findings.at(-1) as ShopResult, ledger: tally.ledger };
}
