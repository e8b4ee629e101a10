import { InputError } from '../../src/core/input-error.js';
import { whyNoOwnLearner } from '../../src/problems/own-learner.js';
import type { Problem } from '../../src/problems/problem.js';
import type { Fault, Job } from './jobs.js';
import type { LearnerFile } from './learner-file.js';
import type { PolicyFile } from './policy-file.js';

/** Where a market's leader is cached. Only an executor reads or writes it. */
export interface LeaderSlot {
  readonly leader: number;
  place?: object;
}

/** Where decisions are made. */
export interface Executor {
  /** The memory that one job may take. */
  readonly megabytes: number;
  /** The operator's own, for the markets that can take one. */
  readonly learner?: LearnerFile;
  /** Likewise for shops. */
  readonly policy?: PolicyFile;
  /**
   * Rejects with `OverBudget` if the job takes too much.
   *
   * @param job Makes the job, perhaps more than once. `isCached` says whether the slot's leader is where it will run.
   * @param isWanted Once it is not, a slow job may be stopped, and rejects.
   */
  run(job: (isCached: boolean) => Job, slot?: LeaderSlot, isWanted?: () => boolean): Promise<unknown>;
  /** Drops a cached leader. */
  evict(slot: LeaderSlot): void;
}

export const errorOf = ({ name, message, ...more }: Fault): Error =>
  name === 'InputError' ? Object.assign(new InputError(message), more) : new Error(message);

/** The name that a new run records, if the executor has an own learner and the problem can take it. */
export const learnerOfNewRun = (
  problem: Problem,
  { learner }: Pick<Executor, 'learner'>,
): string | undefined => (whyNoOwnLearner(problem) ? undefined : learner?.name);

let slots = 0;

export const newSlot = (): LeaderSlot => ({ leader: ++slots });

type Functions<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/**
 * A module's functions, as run in an executor.
 *
 * @example
 * await remote<typeof import('./shop-work.js')>(executor, new URL('./shop-work.js', import.meta.url)).decide(books);
 */
export const remote = <Module>(
  executor: Executor,
  { href: module }: URL,
  isWanted?: () => boolean,
): Functions<Module> =>
  new Proxy({} as Functions<Module>, {
    get:
      (_, name: string) =>
      (...args: unknown[]) =>
        executor.run(() => ({ module, name, args }), undefined, isWanted),
  });
