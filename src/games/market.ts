import type { Game } from './game.js';
import { InputError, quote } from './input-error.js';

/** A game in which each good has a price, and the follower chooses the quantities. */
export interface Market extends Game {
  /** 1 where the leader sells, −1 where it buys: the payoff is side · (price − unit cost) · quantity. */
  readonly side: 1 | -1;
  /** Undefined where the cost shows only in the payoff. */
  readonly unitCosts: readonly (number | undefined)[];
}

interface Entry {
  readonly name: string;
  readonly start: number;
  readonly min: number;
  readonly max: number;
}

/** Checks what the entries of a problem's list `field` mean together. */
export function checkEntries(field: string, entries: readonly Entry[]): void {
  entries.forEach(({ name, start, min, max }, i) => {
    const place = `${field}[${i}] (${quote(name)})`;
    if (min > max) throw new InputError(`${place}: min ${min} is above max ${max}`);
    if (start < min || start > max) {
      throw new InputError(`${place}: start ${start} is outside min ${min} and max ${max}`);
    }
    const first = entries.findIndex((other) => other.name === name);
    if (first < i) throw new InputError(`${place}: ${field}[${first}] has the same name`);
  });
}
