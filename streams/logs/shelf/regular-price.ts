import { sum } from '../../../src/math/vector.js';
import type { TillLog } from '../till-log.js';
import type { LogControl } from './controls.js';
import type { Shelf } from './siblings.js';

/** A discount that has lasted longer is the new price: four weeks. */
const [PASSING_DAYS, PASSING_PERIODS] = [28, 4];
/** Prices within this share are the same but for rounding. */
const SAME = 0.005;
/** So many earlier spells away from the usual price, each put back, make a habit. */
const FEWEST_SPELLS = 2;
/** A control marks promotions if the price fell in this share of the times that it came on. */
const CUT_SHARE = 0.25;

const isSame = (a: number, b: number): boolean => Math.abs(a - b) <= SAME * b;
const isOn = ({ values, resting }: LogControl, row: number): boolean => values[row] !== resting;

/** The controls that come on as prices are cut. */
export const promotionsAmong = (controls: readonly LogControl[], shelves: readonly Shelf[]): LogControl[] =>
  controls.filter((control) => {
    const cuts = (control.isSwitch ? shelves : []).flatMap(({ seen, source, price }) =>
      seen
        .slice(1)
        .flatMap((slot, k) =>
          isOn(control, source[slot]) && !isOn(control, source[seen[k]])
            ? Number(price[slot] < price[seen[k]])
            : [],
        ),
    );
    return sum(cuts) >= Math.max(1, CUT_SHARE * cuts.length);
  });

/** The list price, if the good mostly sells at it and has only lately sold for less. */
function listedPrice(
  { seen, source, price }: Shelf,
  { lines: { listPrice }, unit }: TillLog,
): number | undefined {
  if (!listPrice) return undefined;
  const full = seen.filter((slot) => !(price[slot] < (1 - SAME) * listPrice[source[slot]]));
  const last = seen[seen.length - 1];
  const lasted = last - (full.at(-1) ?? -Infinity);
  const isPassing = lasted > 0 && lasted <= (unit === 'day' ? PASSING_DAYS : PASSING_PERIODS);
  return isPassing && 2 * full.length >= seen.length ? price[last - lasted] : undefined;
}

/** The usual price, if the last spell is one more of those that have always ended, as a weekend's or a promotion's does. */
function beforePassingSpell({ seen, price }: Shelf): number | undefined {
  const starts = seen.filter((slot, k) => k === 0 || !isSame(price[slot], price[seen[k - 1]]));
  if (starts.length < 2) return undefined;
  const [before, last] = starts.slice(-2).map((slot) => price[slot]);
  const lengthOf = (k: number): number => (starts.at(k + 1) ?? seen[seen.length - 1] + 1) - starts[k];
  const isUsual = (k: number): boolean => k >= 0 && k < starts.length && isSame(price[starts[k]], before);
  if (starts.reduce((lead, _, k) => lead + (isUsual(k) ? 1 : -1) * lengthOf(k), 0) <= 0) return undefined;
  const isAlike = (own: number): boolean => (last < before ? own < before : isSame(own, last));
  const ended = [...starts.keys()].filter(
    (k) => isAlike(price[starts[k]]) && isUsual(k - 1) && isUsual(k + 1),
  );
  const isHabit =
    ended.length >= FEWEST_SPELLS && ended.some((k) => lengthOf(k) >= lengthOf(starts.length - 1));
  return isHabit ? before : undefined;
}

/** Today's price: the last one, unless that is a promotion's. */
export function regularPrice(shelf: Shelf, promotions: readonly LogControl[], log: TillLog): number {
  const { seen, source, price } = shelf;
  const last = seen[seen.length - 1];
  const regular = seen.findLast((slot) => !promotions.some((control) => isOn(control, source[slot]))) ?? last;
  // A log that marks its promotions has said that the last cut is none.
  const unmarked = promotions.length === 0 ? beforePassingSpell(shelf) : undefined;
  return listedPrice(shelf, log) ?? unmarked ?? Math.max(price[last], price[regular]);
}
