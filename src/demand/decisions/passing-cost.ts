import { sum } from '../../math/vector.js';
import type { DemandModel } from '../demand-model.js';
import { HALF_LIVES } from '../memory.js';
import type { Scene } from '../scene.js';

/** The days' worth of sales that a carry-over term takes away in all, after a rise of 1 in the log price. */
export function daysOfSales(model: DemandModel, scene: Scene, term: string): number {
  const at = model.fit.formula.find(term)?.at;
  return at === undefined
    ? 0
    : -sum(HALF_LIVES.map((days, k) => scene.coefficient(0, at + k) / (1 - 0.5 ** (1 / days))));
}
