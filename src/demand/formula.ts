import type { Aisle, Cells } from './cells.js';
import { Hierarchy } from './hierarchy.js';
import { Scene } from './scene.js';
import { StoreOffsets } from './store-offsets.js';
import { type Beliefs, type Term, isSteady } from './term.js';

export interface PlacedTerm {
  readonly term: Term;
  /** Where its coefficients begin among a good's. */
  readonly at: number;
}

/** The sum of the terms, with what is believed of their coefficients. */
export class Formula implements Beliefs {
  terms: readonly PlacedTerm[];
  hierarchy: Hierarchy;
  readonly storeOffsets: readonly StoreOffsets[];
  readonly rates: Float64Array;

  /** It starts from the prior's means. Terms with a store layer must come before any that may be dropped. */
  constructor(
    private readonly cells: Cells,
    terms: readonly Term[],
  ) {
    const { stores } = cells.panel;
    const columns = terms.flatMap(({ coefficients }) => coefficients);
    this.rates = cells.usual.slice();
    this.terms = placed(terms);
    this.hierarchy = new Hierarchy(cells, columns);
    this.storeOffsets = columns.flatMap((layers, column) =>
      layers
        .filter(({ scope }) => scope === 'store' && stores > 1)
        .map(({ spread }) => new StoreOffsets(column, spread, stores)),
    );
    // Some priors rest on others' means.
    this.hierarchy.guess();
    this.prepare();
    this.hierarchy.guess();
  }

  get width(): number {
    return this.hierarchy.width;
  }

  /** Changes the list of terms. Those that stay keep their coefficients, and a new one's are 0. */
  use(terms: readonly Term[]): void {
    const { terms: before, hierarchy: old } = this;
    this.terms = placed(terms);
    this.hierarchy = new Hierarchy(
      this.cells,
      terms.flatMap(({ coefficients }) => coefficients),
    );
    for (const { term, at } of this.terms) {
      const from = before.find((earlier) => earlier.term === term)?.at;
      for (let good = 0; from !== undefined && good < this.cells.panel.goods.length; good++)
        for (let k = 0; k < term.coefficients.length; k++)
          this.hierarchy.coefficients[good * this.width + at + k] =
            old.coefficients[good * old.width + from + k];
    }
  }

  find(name: string): PlacedTerm | undefined {
    return this.terms.findLast(({ term }) => term.name === name);
  }

  coefficient(name: string, good: number, k = 0): number {
    const found = this.find(name);
    return found ? this.hierarchy.coefficients[good * this.width + found.at + k] : 0;
  }

  unknown(layer: string): number {
    return this.hierarchy.unknown(layer);
  }

  switch({ term, at }: PlacedTerm, on: boolean): void {
    term.coefficients.forEach((_, k) =>
      on ? this.hierarchy.off.delete(at + k) : this.hierarchy.off.add(at + k),
    );
  }

  prepare(): void {
    for (const { term } of this.terms) term.prepare?.(this);
    this.hierarchy.load();
  }

  /** An aisle at its reference prices, with all its goods on sale. */
  sceneOf(aisle: Aisle): Scene {
    const { width } = this;
    const scene = new Scene(aisle, width);
    aisle.goods.forEach((good, i) => {
      for (let k = 0; k < width; k++)
        scene.coefficients[i * width + k] = this.hierarchy.coefficients[good * width + k];
      for (const { column, values } of this.storeOffsets)
        scene.coefficients[i * width + column] += values[aisle.store];
      scene.rates[i] = this.rates[aisle.lines[i]];
      scene.references[i] = this.cells.reference[aisle.lines[i]];
      scene.moves[i] = 0;
      scene.listed[i] = 1;
    });
    return scene;
  }

  /**
   * Takes a scene to its next step, with the terms of the steady state added and no others. Prices stand for
   * spells, so those are worked out only when one moves.
   */
  stage(scene: Scene, step: number): void {
    const { moves, steps } = this.cells;
    const { size, listed, logs, lasting } = scene;
    let hasMoved = step === 0;
    scene.step = step;
    for (let i = 0; i < size; i++) {
      const move = moves[scene.aisle.lines[i] * steps.length + step];
      const isListed = Number.isNaN(move) ? 0 : 1;
      hasMoved ||= listed[i] !== isListed || scene.moves[i] !== (move || 0);
      listed[i] = isListed;
      scene.moves[i] = move || 0;
      logs[i] = lasting[i];
    }
    if (!hasMoved) return;
    logs.fill(0);
    for (const { term, at } of this.terms) if (isSteady(term)) term.addTo(scene, at);
    lasting.set(logs);
  }
}

function placed(terms: readonly Term[]): PlacedTerm[] {
  let width = 0;
  return terms.map((term) => ({ term, at: (width += term.coefficients.length) - term.coefficients.length }));
}
