import { bent } from '../../math/price-index.js';
import { sum, tabulate } from '../../math/vector.js';
import type { PairSummary } from '../books.js';
import type { Assumptions } from './assumptions.js';
import { type Contrast, contrastsOf } from './contrasts.js';
import { PricePath, type Response, totalOf } from './response.js';

// A pair's real sales are scaled to what they would have been at three other sets of prices: the centres of its tests;
// the baseline prices, all moved by the centres' mean; and the baseline prices. Seasons are in all four, and cancel.
//
//     real − centres = tests      centres − moved = mix      moved − baseline = level

export type Part = 'tests' | 'mix' | 'level';

/** One pair's gain under the first guesses at the elasticities, and what its tests say of those. Its lists are by good. */
export interface Account {
  readonly values: Readonly<Record<Part, number>>;
  /** A part's slope in a good's elasticity is its stake times its move. */
  readonly stakes: Float64Array;
  readonly moves: Readonly<Record<Part, Float64Array>>;
  readonly contrasts: readonly (Contrast | undefined)[];
}

/** What the pair would have earned on another path; and by cell, the part of that which answers to demand. */
function earningsOn(
  pair: PairSummary,
  assumed: Assumptions,
  real: Response,
  other: Response,
): { value: number; stakes: Float64Array } {
  const { units, soldOut, baseRevenue, cost } = pair;
  let value = 0;
  const stakes = other.logs.map((log, cell) => {
    const good = Math.floor(cell / (2 * pair.sides));
    const { perishable, isMadeToDemand, supply } = assumed.curves[good];
    const [takings, spent] = [
      baseRevenue[cell] * Math.exp(other.moves[cell]),
      assumed.costShare * cost[cell],
    ];
    // A round that ran out would have sold its stock at either price.
    const fixed = units[cell] > 0 ? (isMadeToDemand ? 0 : soldOut[cell] / units[cell]) : 1;
    const free = (1 - fixed) * Math.exp(log - real.logs[cell]);
    const most = Math.max(1, (supply * (pair.end - pair.round)) / totalOf(pair, units, good));
    const scale = Math.min(fixed + free, most);
    // Where a set amount is made, more sales would have cost no more. Fewer might in time have cost less.
    const isSunk = perishable && !isMadeToDemand && scale > 1;
    value += scale * takings - (isSunk ? 1 : scale) * spent;
    return fixed + free < most ? free * (isSunk ? takings : takings - spent) : 0;
  });
  return { value, stakes };
}

/** Takes off each cell's stake what its rivals would win back. */
function netOfRivals(
  stakes: Float64Array,
  { shares }: Response,
  pair: PairSummary,
  { groups }: Assumptions,
): void {
  for (const { goods, recapture } of groups) {
    for (let place = 0; place < 2 * pair.sides; place++) {
      const cells = goods.map((good) => 2 * pair.sides * good + place).filter((cell) => cell < stakes.length);
      const total = sum(cells.map((cell) => stakes[cell]));
      for (const cell of cells) stakes[cell] -= recapture * total * shares[cell];
    }
  }
}

/** By cell: the log price of its side with the test taken off, which does not depend on the coin. */
function centresOf({ assigned, exposure }: PairSummary, paid: Float64Array): Float64Array {
  return paid.map((_, cell) => {
    const [first, second, half] = [cell & ~1, cell | 1, assigned[cell >> 1] / 2];
    if (exposure[first] > 0 && exposure[second] > 0) return (paid[first] + paid[second]) / 2;
    return exposure[first] > 0 ? paid[first] - half : paid[second] + half;
  });
}

/** By good: its mean over the cells in which it was on sale, or NaN. */
const meansOf = (pair: PairSummary, list: Float64Array, goods: number): Float64Array => {
  const weighted = list.map((value, cell) => value * pair.exposure[cell]);
  return new Float64Array(goods).map(
    (_, good) => totalOf(pair, weighted, good) / totalOf(pair, pair.exposure, good),
  );
};

/** As a share of takings. A good that earns nothing still makes a shop look dear. */
const LEAST_MARGIN = 0.05;

/**
 * The level is the mean move by the profit at stake, so that an error which all elasticities share falls on it, and not
 * on the mix. The weights are the same for every pair, so that it moves only when prices do.
 */
function levelWeights(pairs: readonly PairSummary[], { curves }: Assumptions): number[] {
  return curves.map(({ elasticity }, good) => {
    let [takings, spent] = [0, 0];
    for (const { sides, baseRevenue, cost, moves } of pairs) {
      for (let cell = 2 * sides * good; cell < Math.min(cost.length, 2 * sides * (good + 1)); cell++) {
        const toBaseline = Math.exp(-elasticity * moves[cell]);
        takings += baseRevenue[cell] * toBaseline;
        spent += cost[cell] * toBaseline;
      }
    }
    return Math.max(LEAST_MARGIN * takings, takings - spent);
  });
}

/** @param pairs Oldest first. */
export function accountsOf(pairs: readonly PairSummary[], assumed: Assumptions): Account[] {
  const [ofCentres, ofMoved, ofBaseline] = tabulate(
    3,
    () => new PricePath(assumed, assumed.isLasting ? 'nothing' : undefined),
  );
  const [ofCharged, ofPaid] = [new PricePath(assumed, 'carry-over'), new PricePath(assumed)];
  const [weights, { curves }] = [levelWeights(pairs, assumed), assumed];
  return pairs.map((pair) => {
    const paid = Float64Array.from(pair.revenue, (taken, cell) =>
      taken > 0 ? Math.log(taken / pair.baseRevenue[cell]) : pair.moves[cell],
    );
    const centres = centresOf(pair, paid);
    const byGood = meansOf(pair, centres, curves.length);
    const onSale = [...byGood.keys()].filter((good) => !Number.isNaN(byGood[good]));
    const level =
      sum(onSale.map((good) => weights[good] * byGood[good])) / sum(onSale.map((good) => weights[good])) || 0;
    const [real, centred] = [ofPaid.through(pair, paid), ofCentres.through(pair, centres)];
    const [moved, baseline] = [
      ofMoved.through(
        pair,
        paid.map(() => level),
      ),
      ofBaseline.through(
        pair,
        paid.map(() => 0),
      ),
    ];
    const [asItWas, atCentres, atMoved, atBaseline] = [real, centred, moved, baseline].map((other) =>
      earningsOn(pair, assumed, real, other),
    );
    netOfRivals(atBaseline.stakes, baseline, pair, assumed);
    const ofTests = atBaseline.stakes.map((stake, cell) => stake * (real.bents[cell] - centred.bents[cell]));
    const stakes = byGood.map((_, good) => totalOf(pair, atBaseline.stakes, good) || 0);
    const levels = byGood.map((move, good) => (Number.isNaN(move) ? NaN : bent(level, curves[good].shape)));
    return {
      values: {
        tests: asItWas.value - atCentres.value,
        mix: atCentres.value - atMoved.value,
        level: atMoved.value - atBaseline.value,
      },
      stakes,
      moves: {
        tests: stakes.map((stake, good) => (stake === 0 ? 0 : totalOf(pair, ofTests, good) / stake)),
        mix: byGood.map((move, good) => bent(move, curves[good].shape) - levels[good]),
        level: levels,
      },
      contrasts: contrastsOf(pair, ofCharged.through(pair, pair.moves), assumed),
    };
  });
}
