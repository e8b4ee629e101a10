import { type Estimate, estimateOf } from '../../core/findings.js';
import { clamp, dot, sum } from '../../math/vector.js';
import type { Books, ShopRound } from '../books.js';
import { firstRoundOf, roundsIn } from '../model/spells.js';

/** In days. Before that, older rounds say little of how the stores compare today. */
const LONGEST_BEFORE = 90;
/** With fewer rounds before the first change, the noise in the stores' ratio cannot be judged. */
const FEWEST_BEFORE = 4;
/** Errors that persist count for more, up to this correlation from one round to the next. */
const MOST_PERSISTENCE = 0.9;

interface Profits {
  readonly round: number;
  readonly led: number;
  readonly control: number;
}

function profitsIn(
  { goods, stores, controls }: Books,
  { round, sold, paid, unitCosts }: ShopRound,
  costShare: number,
): Profits {
  const byStore = stores.map(() => 0);
  sold.forEach((units, line) => {
    const good = Math.floor(line / stores.length);
    if (units === 0) return;
    const [{ low, tax }, store] = [goods[good], line % stores.length];
    // A shop that left its prices alone would still have raised one to cover its cost.
    const floor = controls.includes(store) ? Math.min(low, unitCosts[good] * (1 + tax)) : 0;
    byStore[store] += units * (Math.max(paid[line], floor) / (1 + tax) - costShare * unitCosts[good]);
  });
  const control = sum(controls.map((store) => byStore[store]));
  return { round, led: sum(byStore) - control, control };
}

/** Whether any store's shelf stands to the first control's otherwise than their starting prices do. */
function hasParted(books: Books, { shelf }: ShopRound): boolean {
  const move = (line: number): number => shelf[line] / Math.fround(books.starts[line]);
  const controlOf = (line: number): number => line - (line % books.stores.length) + books.controls[0];
  return shelf.some((_, line) => Math.abs(move(line) - move(controlOf(line))) > 0);
}

/** A history shows how the stores compare only while it is recent, and their prices stood as the learner found them. */
function isComparable(books: Books, past: ShopRound): boolean {
  const before = firstRoundOf(books) - past.round;
  return before <= 0 || (before <= roundsIn(LONGEST_BEFORE, books.period) && !hasParted(books, past));
}

/**
 * The gain by a difference in differences, with no demand model: what the other stores made, less what the control
 * stores made times the ratio of the two before their prices parted. Rounds in which a store was closed are left out.
 *
 * @param from The first round that counts towards the gain.
 * @param costShare The share of the costs that counts: 1 for profit, and 0 for revenue.
 */
export function controlGain(books: Books, from = 0, costShare = 1): Estimate | null {
  if (books.controls.length === 0) return null;
  const rounds = books.rounds.filter((past) => !past.open.includes(false) && isComparable(books, past));
  const parted = rounds.findIndex((round) => round.acted && hasParted(books, round));
  if (parted < FEWEST_BEFORE) return null;
  const profitsOver = (some: readonly ShopRound[]): Profits[] =>
    some.map((round) => profitsIn(books, round, costShare));
  const before = profitsOver(
    rounds.slice(Math.max(0, parted - roundsIn(LONGEST_BEFORE, books.period)), parted),
  );
  const after = profitsOver(rounds.slice(parted).filter(({ round }) => round >= from));
  const [then, since] = [before, after].map(compare);
  if (!(then.control > 0 && since.control > 0)) return null;

  const errors = [...then.errors, ...since.errors];
  const persistence = clamp(dot(errors.slice(1), errors) / dot(errors, errors) || 0, 0, MOST_PERSISTENCE);
  const variance = ((dot(errors, errors) / (errors.length - 2)) * (1 + persistence)) / (1 - persistence);
  const spread = after.length + before.length * (since.control / then.control) ** 2;
  return estimateOf((since.ratio - then.ratio) * since.control, Math.sqrt(variance * spread));
}

function compare(profits: readonly Profits[]): { control: number; ratio: number; errors: number[] } {
  const control = sum(profits.map((profit) => profit.control));
  const ratio = sum(profits.map(({ led }) => led)) / control;
  return { control, ratio, errors: profits.map((profit) => profit.led - ratio * profit.control) };
}
