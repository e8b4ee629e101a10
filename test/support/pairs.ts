import type { Assumptions, Curve } from '../../src/shop/gain/assumptions.js';

/** Every good starts at this price, and costs half of it. */
export const [START, COST] = [10, 5];

export interface Cell {
  /** The log of the price over `START`. */
  move: number;
  units: number;
  soldOut?: number;
  exposure?: number;
}

/** @param cells By good, and then by side and spell. */
export function pairOf(
  number: number,
  cells: Cell[][],
  { spell = 7, rounds = 2 * spell, assigned = undefined } = {},
) {
  const flat = cells.flat();
  const list = (each: (cell: Cell) => number) => Float32Array.from(flat, each);
  const round = 1 + (number - 1) * 2 * spell;
  return {
    ...{ number, round, spell, end: round + rounds, sides: (cells[0].length / 2) as 1 | 2 },
    assigned: Float32Array.from(
      assigned ?? flat.flatMap((cell, k) => (k % 2 ? flat[k - 1].move - cell.move : [])),
    ),
    units: list(({ units }) => units),
    purchases: list(({ units }) => units),
    soldOut: list(({ soldOut = 0 }) => soldOut),
    revenue: list(({ units, move }) => units * START * Math.exp(move)),
    baseRevenue: list(({ units }) => units * START),
    cost: list(({ units }) => units * COST),
    exposure: list(({ exposure = spell }) => exposure),
    moves: list(({ move }) => move),
  };
}

/** Unrelated goods of a constant elasticity, which is −2 if the start is right. */
export const assuming = (
  elasticities: number[],
  curve: Partial<Curve> = {},
  more: Partial<Assumptions> = {},
): Assumptions => ({
  curves: elasticities.map((elasticity) => ({
    ...{
      elasticity,
      ifRight: -2,
      shape: 0,
      size: 1,
      mismatch: 0,
      supply: Infinity,
      perishable: false,
      isMadeToDemand: false,
      lately: 0,
      carryOver: () => 0,
    },
    ...curve,
  })),
  groups: elasticities.map((_, good) => ({ goods: [good], recapture: 0 })),
  retentions: [0.5],
  carryOverSd: 0,
  costShare: 1,
  ...more,
});

export const profitAt = (move: number, units: number) => units * (START * Math.exp(move) - COST);

/** A test of ±`size` about `centre`, on a good of a constant elasticity that sells `base` in each spell at the start. */
export const tested = (elasticity: number, centre: number, size: number, base = [1e6, 1e6]): Cell[] =>
  [centre + size, centre - size].map((move, spell) => ({
    move,
    units: base[spell] * Math.exp(elasticity * move),
  }));

/** What those cells truly gained over the start. */
export const gainIn = (cells: Cell[], elasticity: number) =>
  cells.reduce(
    (gain, { move, units }) =>
      gain + profitAt(move, units) - profitAt(0, units * Math.exp(-elasticity * move)),
    0,
  );
