import { type Vector, clamp } from '../math/vector.js';

/** The rules that every action obeys. */
export class Rails {
  readonly start: Vector;

  constructor(
    readonly low: Vector,
    readonly high: Vector,
    start: Vector,
  ) {
    this.start = start;
    this.start = this.nearest(start);
  }

  /** The allowed action nearest to `wanted`. An entry that is not a number stays at its start. */
  nearest(wanted: Vector): Vector {
    return wanted.map((value, i) =>
      Number.isFinite(value) ? clamp(value, this.low[i], this.high[i]) : this.start[i],
    );
  }

  allows(action: Vector): boolean {
    return this.nearest(action).every((value, i) => value === action[i]);
  }
}
