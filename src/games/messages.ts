import type { Vector } from '../math/vector.js';
import type { ContractProblem, PricingProblem, Problem, TollingProblem } from './problem.js';

interface Answer {
  /** The round that this answers. Left out, it is the open one. */
  readonly round?: number;
}

export interface PricingObservation extends Answer {
  readonly quantities: Vector;
  /** Optional where every good has a `unitCost`. */
  readonly profit?: number;
}

export interface TollingObservation extends Answer {
  readonly flows: Vector;
  readonly totalTime?: number;
  /** Each link's travel time, tolls aside. */
  readonly times?: Vector;
}

export interface ContractObservation extends Answer {
  /** Noise can make it negative. */
  readonly output: Vector;
}

/** What a follower answers in a problem of this kind. */
export type ObservationOf<P extends Problem> = P extends PricingProblem
  ? PricingObservation
  : P extends TollingProblem
    ? TollingObservation
    : ContractObservation;

/** The action of a problem of this kind, under its own name. */
export type ActionOf<P extends Problem> = P extends PricingProblem
  ? { readonly prices: Vector }
  : P extends ContractProblem
    ? { readonly rates: Vector }
    : { readonly tolls: Vector };
