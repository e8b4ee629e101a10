import type { Leader } from '../contract.js';
import { cuttingPlane } from './cutting-plane.js';
import { type Feedback, type Induced, type InducerOptions, taskOf } from './inducer.js';

/**
 * Algorithm 7, LearnPE: finds prices for a target bundle by the ellipsoid method. It posts the centre, cuts
 * with x̂ − x*(p), and answers with the closest round. It takes O(d² log(1/ε)) rounds, and tolerates no noise.
 *
 * ```
 * feedback  --o--o--x
 * learnPE   a-a--a--(r|)
 * ```
 */
export function learnPE(options: InducerOptions): Leader<Feedback, Induced> {
  return cuttingPlane(taskOf(options));
}
