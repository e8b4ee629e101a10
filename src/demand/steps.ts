import { mean } from '../math/vector.js';
import type { Panel } from './panel.js';

/** A run of rounds that the fit takes as one: from `first` up to, but not including, `end`. */
export interface Step {
  readonly first: number;
  readonly end: number;
  readonly time: number;
}

/** A fit costs time in proportion to lines × steps. The first is quick enough to do every day, and the second takes seconds. */
const [FEW_CELLS, MOST_CELLS] = [25_000, 240_000];
/** However large the shop, fewer steps could not show a price's effect. */
const FEWEST_STEPS = 4;
/** In days. Whole days and weeks, so that the hour and the weekday average out. A longer step would blur the price tests. */
const [DAY, WEEK, FORTNIGHT] = [1, 7, 14];
/** Forgives the rounding of hours that are counted in days. */
const SLACK = 1e-6;

const mostSteps = (lines: number): number => Math.max(FEWEST_STEPS, Math.floor(MOST_CELLS / lines));

/** @param span In days; 0 is a step for each round. No step holds two spells, since it would show only their mean. */
function stepsOfSpan({ occasions, history = 0 }: Panel, span: number): Step[] {
  const firsts: number[] = [];
  occasions.forEach(({ time, opensSpell }, round) => {
    const isFull = round === 0 || time >= occasions[firsts[firsts.length - 1]].time + span - SLACK;
    if (isFull || opensSpell || round === history) firsts.push(round);
  });
  return firsts.map((first, k) => {
    const end = firsts.at(k + 1) ?? occasions.length;
    return { first, end, time: mean(occasions.slice(first, end).map(({ time }) => time)) };
  });
}

/**
 * A step for each round. A shop's prices stand for spells, so in a large one a step is a day, a week or a fortnight,
 * and in the largest only the latest steps are kept.
 */
export function stepsOf(panel: Panel): Step[] {
  const each = stepsOfSpan(panel, 0);
  const lines = panel.goods.length * panel.stores;
  if (panel.follower !== 'customers' || panel.unseen || each.length * lines <= FEW_CELLS) return each;
  const days = stepsOfSpan(panel, DAY);
  if (days.length * lines <= FEW_CELLS) return days;
  const weeks = stepsOfSpan(panel, WEEK);
  return weeks.length <= mostSteps(lines) ? weeks : stepsOfSpan(panel, FORTNIGHT).slice(-mostSteps(lines));
}

/** The most days of a shop with this many lines that a fit can use. */
export const daysUsed = (lines: number): number => FORTNIGHT * mostSteps(lines);
