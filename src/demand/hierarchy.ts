import { GaussianNode } from '../math/gaussian-node.js';
import type { Cells } from './cells.js';
import { Mixture, type Spread } from './spread.js';
import type { Layer } from './term.js';

/**
 * By good: the normal equations of its coefficients. Each is the upper triangle by rows of `width` + 1 entries,
 * the last being the right-hand side.
 */
export type Equations = readonly Float64Array[];

/** A layer in its place. */
interface Effect {
  readonly layer: Layer;
  readonly column: number;
  /** By unit: a variance of its own, for an unknown that stands apart from its family. */
  readonly odd: Map<number, number>;
}

/** An unknown this many standard deviations out is odd. */
const ODD = 3.5;
const LARGEST_ODD_VARIANCE = 100;
/** The prior variance of a coefficient that is switched off. */
const OFF = 1e-14;

/** The posterior of every good's coefficients, under layers for the shop, its groups and their goods. */
export class Hierarchy {
  readonly width: number;
  /** The posterior means: `width` for each good. */
  readonly coefficients: Float64Array;
  /** The columns that are held at 0. */
  readonly off = new Set<number>();
  /** Those of a good, then of a group, then of the shop. */
  private readonly effects: readonly Effect[];
  private readonly shop: GaussianNode;
  private readonly groups: readonly GaussianNode[];
  private readonly goods: readonly GaussianNode[];
  /** By good, then effect. */
  private readonly loadings: readonly Float64Array[];
  /** For each entry of a good's system, in order: where it comes from in its equations. */
  private readonly sources: Int32Array;

  constructor(
    private readonly cells: Cells,
    columns: readonly (readonly Layer[])[],
  ) {
    const [ofGood, ofGroup, ofShop] = (['good', 'group', 'shop'] as const).map((scope) =>
      columns.flatMap((layers, column) =>
        layers
          .filter((layer) => layer.scope === scope)
          .map((layer) => ({ layer, column, odd: new Map<number, number>() })),
      ),
    );
    const { goods } = cells.panel;
    this.width = columns.length;
    this.effects = [...ofGood, ...ofGroup, ...ofShop];
    this.shop = new GaussianNode(ofShop.length);
    this.groups = cells.groups.map(() => new GaussianNode(ofGroup.length, this.shop));
    this.goods = goods.map(({ group }) => new GaussianNode(ofGood.length, this.groups[group]));
    this.loadings = goods.map(() => new Float64Array(this.effects.length));
    this.coefficients = new Float64Array(goods.length * this.width);
    const order = this.effects.map(({ column }) => column);
    this.sources = Int32Array.from(
      order.flatMap((k, a) =>
        [...order.slice(a), this.width].map((l) => Math.min(k, l) * (this.width + 1) + Math.max(k, l)),
      ),
    );
  }

  /** Sets the coefficients to the prior's means. */
  guess(): void {
    this.load();
    this.coefficients.fill(0);
    this.loadings.forEach((loadings, good) =>
      this.effects.forEach(
        ({ layer, column }, a) =>
          (this.coefficients[good * this.width + column] += loadings[a] * (layer.mean ?? 0)),
      ),
    );
  }

  /** Reads the layers' loadings again. */
  load(): void {
    this.loadings.forEach((loadings, good) =>
      this.effects.forEach(({ layer }, a) => (loadings[a] = layer.loading?.(good) ?? 1)),
    );
  }

  /** Factorises the posterior, and returns the log marginal likelihood up to a constant. */
  weigh(equations: Equations): number {
    const [ofGood, ofGroup, ofShop] = [this.goods[0], this.groups[0], this.shop].map((node) =>
      node.emptySystem(),
    );
    let evidence = 0;
    this.cells.groups.forEach(({ goods }, group) => {
      ofGroup.fill(0);
      for (const good of goods) {
        this.spreadOut(equations[good], this.loadings[good], ofGood);
        evidence += this.eliminate(this.goods[good], good, ofGood, ofGroup);
      }
      evidence += this.eliminate(this.groups[group], group, ofGroup, ofShop);
    });
    return evidence + this.eliminate(this.shop, 0, ofShop);
  }

  /** @param averages Whether a spread that is a mixture is learned, and the coefficients are averaged over its parts. */
  solve(equations: Equations, averages = false): void {
    const mixture = this.effects.map(({ layer }) => layer.spread).find((spread) => spread instanceof Mixture);
    const means =
      averages &&
      mixture?.isInDoubt &&
      mixture.average(() => ({ evidence: this.solveAsIs(equations), means: this.coefficients.slice() }));
    this.solveAsIs(equations);
    if (means) this.coefficients.set(means);
  }

  /** Returns the log marginal likelihood. */
  private solveAsIs(equations: Equations): number {
    const evidence = this.weigh(equations);
    const { effects, width, coefficients } = this;
    const root = new Float64Array(effects.length ** 2);
    this.shop.solve(root, effects.length);
    coefficients.fill(0);
    this.cells.groups.forEach(({ goods }, group) => {
      this.groups[group].solve(root, effects.length);
      for (const good of goods) {
        const node = this.goods[good];
        node.solve(root, effects.length);
        effects.forEach(
          ({ column }, a) => (coefficients[good * width + column] += this.loadings[good][a] * node.means[a]),
        );
      }
    });
    return evidence;
  }

  /** Learns the layers' spreads from the last solution. Returns how many unknowns the data has settled. */
  learnSpreads(learns: boolean): number {
    const families = new Map<Spread, { squares: number; determined: number }>();
    let settled = 0;
    for (const nodes of [this.goods, this.groups, [this.shop]]) {
      nodes.forEach((node, unit) => {
        for (let a = 0; a < node.own; a++) {
          const effect = this.effectOf(node, a);
          const { mean, variance } = this.priorOf(effect, unit);
          const [shift, determined] = [node.means[a] - mean, 1 - node.variances[a] / variance];
          settled += determined;
          const { spread } = effect.layer;
          if (
            !learns ||
            this.off.has(effect.column) ||
            standsApart(effect, unit, shift, node.variances[a], determined)
          )
            continue;
          const family = families.get(spread) ?? { squares: 0, determined: 0 };
          family.squares += shift * shift;
          family.determined += determined;
          families.set(spread, family);
        }
      });
    }
    for (const [spread, { squares, determined }] of families) spread.learn(squares, determined);
    return settled;
  }

  /** The posterior variance of Σ weights · coefficients, given `width` weights for each of some goods. */
  varianceOf(weights: ReadonlyMap<number, Float64Array>): number {
    const byGroup = new Map<number, Float64Array>();
    const [own, ofShop] = [new Float64Array(this.effects.length), new Float64Array(this.shop.size)];
    let variance = 0;
    for (const [good, byColumn] of weights) {
      const { group } = this.cells.panel.goods[good];
      const ofGroup = byGroup.get(group) ?? new Float64Array(this.groups[group].size);
      byGroup.set(group, ofGroup);
      this.effects.forEach(({ column }, a) => (own[a] = this.loadings[good][a] * byColumn[column]));
      variance += this.goods[good].variance(own, ofGroup);
    }
    for (const [group, ofGroup] of byGroup) variance += this.groups[group].variance(ofGroup, ofShop);
    return variance + this.shop.variance(ofShop);
  }

  /** The posterior mean in the shop's layer of this name, or 0. */
  unknown(name: string): number {
    return (
      this.shop.means[this.effects.slice(-this.shop.size).findIndex(({ layer }) => layer.name === name)] || 0
    );
  }

  private effectOf(node: GaussianNode, own: number): Effect {
    return this.effects[this.effects.length - node.size + own];
  }

  private priorOf({ layer, column, odd }: Effect, unit: number): { mean: number; variance: number } {
    if (this.off.has(column)) return { mean: 0, variance: OFF };
    return {
      mean: layer.meanOf?.(unit) ?? layer.mean ?? 0,
      variance: odd.get(unit) ?? layer.spread.variance,
    };
  }

  /** Turns equations in a good's coefficients into equations in their layers' unknowns. */
  private spreadOut(equations: Float64Array, loadings: Float64Array, system: Float64Array): void {
    const [{ sources }, size] = [this, loadings.length];
    for (let a = 0, entry = 0; a < size; a++) {
      const [row, loading] = [a * (size + 1), loadings[a]];
      for (let b = a; b < size; b++) system[row + b] = loading * loadings[b] * equations[sources[entry++]];
      system[row + size] = loading * equations[sources[entry++]];
    }
  }

  private eliminate(
    node: GaussianNode,
    unit: number,
    system: Float64Array,
    parentSystem?: Float64Array,
  ): number {
    let evidence = 0;
    for (let a = 0; a < node.own; a++) {
      const { mean, variance } = this.priorOf(this.effectOf(node, a), unit);
      system[a * (node.size + 1) + a] += 1 / variance;
      system[a * (node.size + 1) + node.size] += mean / variance;
      evidence -= (Math.log(variance) + (mean * mean) / variance) / 2;
    }
    return evidence + node.eliminate(system, parentSystem);
  }
}

/** One odd good, or one pair of close rivals, must not be shrunk like the rest, nor loosen them. Notes its variance. */
function standsApart(
  { layer, odd }: Effect,
  unit: number,
  shift: number,
  variance: number,
  determined: number,
): boolean {
  if (layer.spread.kind !== 'heavy') return false;
  const unshrunk = shift / determined;
  const isOdd =
    determined > 1e-6 && unshrunk ** 2 > ODD ** 2 * (variance / determined + layer.spread.variance);
  if (isOdd) odd.set(unit, Math.min(unshrunk ** 2, LARGEST_ODD_VARIANCE));
  else odd.delete(unit);
  return isOdd;
}
