import { splitLulls } from './change-times.js';
import type { LogControl } from './controls.js';
import { fillGaps } from './gaps.js';
import { type LineSales, lineSalesOf } from './line-sales.js';
import { openPeriods } from './open-periods.js';
import { promotionsAmong, regularPrice, weekdayPrice } from './regular-price.js';
import { Remarks } from './remarks.js';
import type { RowIndex } from './rows.js';
import { shelfEvidenceOf, storeMixingOf } from './shelf-price.js';
import type { Timeline } from './timeline.js';
import { type Track, trackOf } from './track.js';
import { unfinishedSlot } from './unfinished.js';

/** Rows are customers' lines, and not periods' totals, if this share of them are in a period with another of their good. */
const TILL_SHARE = 0.05;

/** A last cost further than this share from the one used may be a new cost, and not a slip. */
const COST_JUMP = 0.2;

export interface StoreLine extends Track {
  /** The regular price as the log ends. */
  readonly today: number;
  /** The latest, or NaN. */
  readonly cost: number;
}

/** One market of a log, period by period. */
export interface LoggedStore {
  /** The log's. */
  readonly market: number;
  /** By slot. */
  readonly open: Uint8Array;
  readonly lines: readonly StoreLine[];
  readonly remarks: Remarks;
}

/** What all of a log's stores are read with. */
export interface LogSource {
  readonly index: RowIndex;
  readonly controls: readonly LogControl[];
  /** By the log's good: its name in the shop, or undefined if it is passed over. */
  readonly names: readonly (string | undefined)[];
}

function hasTillLines(lines: readonly LineSales[]): boolean {
  let [rows, further] = [0, 0];
  for (const { sales } of lines) {
    rows += sales.length;
    for (let k = 1; k < sales.length; k++) if (sales[k].slot === sales[k - 1].slot) further++;
  }
  return further > TILL_SHARE * rows;
}

/** A period that has only rows which cannot be used has unknown sales, and so has each one of a closed store. */
function forgetUnknown(
  { price, units, seen, spoilt, soldOut }: Track,
  open: Uint8Array,
  isTill: boolean,
  remarks: Remarks,
): void {
  for (const slot of spoilt) {
    // One lost line among a period's many is a small error. Without the others, a period's total is lost.
    if (open[slot] && !(isTill && units[slot] > 0)) {
      price[slot] = units[slot] = NaN;
      remarks.add('unknown');
    }
  }
  for (const slot of seen) if (!open[slot] || Number.isNaN(units[slot])) soldOut.delete(slot);
  remarks.add('soldOut', soldOut.size);
}

export function storeOf(
  { index, controls, names }: LogSource,
  market: number,
  timeline: Timeline,
): LoggedStore {
  const { log } = index;
  const [remarks, slots] = [new Remarks(), timeline.periods.length];
  const whole = [...index.byGood(market)].map(([good, rows]) => {
    const { name } = log.goods[good];
    const isWanted = names[good] !== undefined;
    if (!isWanted) remarks.add('foreign', 1, () => name);
    return {
      good,
      rows,
      isWanted,
      ...lineSalesOf(log, rows, timeline.slotOf, name, isWanted ? remarks : new Remarks()),
    };
  });
  const isTill = hasTillLines(whole);
  const unfinished = isTill ? unfinishedSlot(whole, slots, log.unit === 'day') : undefined;
  if (unfinished !== undefined) remarks.add('unfinished', 1, () => timeline.periods[unfinished].label);
  const all = whole.map((line) =>
    unfinished === undefined
      ? line
      : { ...line, sales: line.sales.filter(({ slot }) => slot !== unfinished) },
  );
  // The goods that are passed over still show when the store was open.
  const open = openPeriods(all, timeline, { isTill, isDaily: log.unit === 'day' }, remarks);
  const wanted = all.filter(({ isWanted, sales }) => isWanted && sales.some(({ price }) => price > 0));
  const evidence = wanted.map((line) => shelfEvidenceOf(line, log, isTill));
  const storeMixing = storeMixingOf(evidence, isTill);
  const tracks = wanted.map((line, k) =>
    trackOf(line.good, line, evidence[k], { log, slots, storeMixing, remarks }),
  );
  splitLulls(
    tracks.flatMap((track) => fillGaps(track, { log, open, isTill, remarks })),
    tracks,
    slots,
  );

  const promotions = promotionsAmong(controls, tracks);
  const lines = tracks.map((track, k): StoreLine => {
    const { name } = log.goods[track.good];
    const last = track.price[track.seen[track.seen.length - 1]];
    const weekday = weekdayPrice(track, log);
    const today = weekday ?? regularPrice(track, promotions, log, isTill);
    if (today !== last)
      remarks.add(weekday ? 'weekday' : 'promoted', 1, () => `${name}, at ${today} and not ${last}`);
    forgetUnknown(track, open, isTill, remarks);
    const own = index.latestCost(wanted[k].rows);
    const cost = own >= 0 ? own : index.usualCost(track.good);
    if (cost >= 0 && !(own >= 0)) remarks.add('borrowed', 1, () => name);
    const lastCost = log.lines.cost?.[track.source[track.seen[track.seen.length - 1]]] ?? NaN;
    if (Math.abs(lastCost / cost - 1) > COST_JUMP)
      remarks.add('newCost', 1, () => `${name}, at ${lastCost} against ${cost}`);
    // Copies by spreading would each have a shape of their own, which makes every later read slow.
    return Object.assign(track, { today, cost });
  });
  return { market, open, lines, remarks };
}
