import { MOST_TIMED_SALES } from '../problem/limits.js';
import { grown } from './grown.js';

/** More than the milliseconds of any round, so that one number holds a sale's line and its time. */
const TIME_SPAN = 2 ** 30;

/** Two numbers for each sale: its line and time, and its units. */
interface Log {
  numbers: Float64Array;
  length: number;
}

export interface SavedTimes {
  readonly logs: ReadonlyMap<number, Float64Array>;
  readonly firstRound: number;
}

export function renumberedTimes(
  { logs, firstRound }: SavedTimes,
  lineOf: (line: number) => number,
): SavedTimes {
  const moved = (number: number, k: number): number =>
    k % 2 === 1 ? number : lineOf(Math.floor(number / TIME_SPAN)) * TIME_SPAN + (number % TIME_SPAN);
  return { logs: new Map(Array.from(logs, ([round, numbers]) => [round, numbers.map(moved)])), firstRound };
}

/** When the latest sales were made. A stock count may arrive after the sales on both sides of it. */
export class SaleTimes {
  /** The sales of earlier rounds are forgotten. */
  private firstRound = 1;
  private readonly logs = new Map<number, Log>();
  private size = 0;

  constructor(private readonly limit = MOST_TIMED_SALES) {}

  add(round: number, line: number, elapsed: number, units: number): void {
    if (round < this.firstRound) return;
    let log = this.logs.get(round);
    if (!log) this.logs.set(round, (log = { numbers: new Float64Array(0), length: 0 }));
    log.numbers = grown(log.numbers, log.length + 2);
    log.numbers[log.length++] = line * TIME_SPAN + elapsed;
    log.numbers[log.length++] = units;
    if (++this.size > this.limit)
      this.forgetBefore([...this.logs.keys()].reduce((a, b) => Math.min(a, b)) + 1);
  }

  /**
   * The units that each line had sold by each of its moments, which are in order and count from the round's
   * start. Undefined if the round is forgotten.
   */
  soldBy(round: number, moments: ReadonlyMap<number, readonly number[]>): Map<number, number[]> | undefined {
    if (round < this.firstRound) return undefined;
    const sold = new Map([...moments].map(([line, times]) => [line, times.map(() => 0)]));
    const { numbers, length } = this.logs.get(round) ?? { numbers: [], length: 0 };
    for (let k = 0; k < length; k += 2) {
      const [line, elapsed] = [Math.floor(numbers[k] / TIME_SPAN), numbers[k] % TIME_SPAN];
      const next = moments.get(line)?.findIndex((moment) => elapsed <= moment) ?? -1;
      const between = sold.get(line);
      if (between && next >= 0) between[next] += numbers[k + 1];
    }
    for (const units of sold.values()) for (let k = 1; k < units.length; k++) units[k] += units[k - 1];
    return sold;
  }

  forgetBefore(round: number): void {
    this.firstRound = Math.max(this.firstRound, round);
    for (const [old, { length }] of this.logs) {
      if (old >= round) continue;
      this.size -= length / 2;
      this.logs.delete(old);
    }
  }

  save(): SavedTimes {
    const logs = [...this.logs].map(
      ([round, { numbers, length }]) => [round, numbers.subarray(0, length)] as const,
    );
    return { logs: new Map(logs), firstRound: this.firstRound };
  }

  load({ logs, firstRound }: SavedTimes): void {
    this.firstRound = firstRound;
    for (const [round, numbers] of logs) {
      this.logs.set(round, { numbers: numbers.slice(), length: numbers.length });
      this.size += numbers.length / 2;
    }
  }
}
