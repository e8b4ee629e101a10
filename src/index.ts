export { InputError } from './games/input-error.js';
export type { PricingObservation, TollingObservation } from './games/messages.js';
export type { PricingProblem, Problem, TollingProblem } from './games/problem.js';
export type { Vector } from './math/vector.js';
export type { Action, Leader, Reason, Result } from './operators/contract.js';
export { type MessageOf, learn } from './operators/learn.js';
export { type Follower, play } from './operators/play.js';
