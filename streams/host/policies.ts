import type { OwnLearner } from '../../src/problems/own-learner.js';
import { resume } from '../../src/problems/resume.js';
import { type RoundPolicy, inPlace } from '../../src/problems/round-policy.js';
import { checkNoBudget } from '../../src/shop/policy/own-policy.js';
import { type BooksPolicy, defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import { MINUTE } from '../../src/shop/time/durations.js';
import { type Executor, errorOf, newSlot, remote } from './executor.js';
import type { Stepped, LeaderJob } from './jobs.js';
import { fileFor } from './learner-file.js';
import type * as ShopWork from './shop-work.js';

/** Where a process's markets have their decisions made. Once `isWanted` fails, a slow one may be stopped. */
export interface Policies {
  /** Throws if the shop cannot be under this process's own policy. */
  forShop(problem: ShopProblem, isWanted: () => boolean): BooksPolicy;
  /** Throws if the run began under an own learner that this process lacks. */
  forRounds(
    learner: string | undefined,
    isWanted: () => boolean,
  ): { readonly policy: RoundPolicy; readonly release: () => void };
}

/** On this thread, with no budget: for one market, which has no other to hold up. */
export const policiesInPlace = (learner?: OwnLearner, shop: BooksPolicy = defaultPolicy): Policies => ({
  forShop: () => shop,
  forRounds: () => ({
    policy: inPlace((problem, past) => resume(problem, past, { learner })),
    release: () => undefined,
  }),
});

/** Observations go to a thread together only while each takes less than this, so that none is lost with a slow one. */
const QUICK_MS = 5;
const MOST_AT_ONCE = 1000;

/** In an executor's threads. They hold only a cache, so one may be lost at any time. */
export const policiesIn = (executor: Executor): Policies => ({
  forShop(problem, isWanted) {
    const { policy: file } = executor;
    if (file?.decides) checkNoBudget(problem);
    const work = remote<typeof ShopWork>(executor, new URL('./shop-work.js', import.meta.url), isWanted);
    return {
      decide: (books) => work.decide(books, file),
      report: (books) => work.report(books, file),
      conclude: (books) => work.conclude(books, file),
    };
  },
  forRounds(name, isWanted) {
    const [learner, slot] = [fileFor(name, executor.learner), newSlot()];
    const release = (): void => executor.evict(slot);
    let isQuick = false;
    const policy: RoundPolicy = async (question) => {
      if (question.isFresh) release();
      const inputs = question.inputs(isQuick ? MOST_AT_ONCE : 1);
      const job = (isCached: boolean): LeaderJob => ({
        leader: slot.leader,
        inputs,
        start: isCached ? undefined : { problem: question.problem, past: question.past(), learner },
      });
      const { opening, reactions, milliseconds, error } = (await executor.run(
        job,
        slot,
        isWanted,
      )) as Stepped;
      if (!opening) isQuick = milliseconds < QUICK_MS * reactions.length;
      return { opening, reactions, error: error && errorOf(error) };
    };
    return { policy, release };
  },
});

/** Longer than a sender's usual back-off between tries, and short beside the fortnight that it has been away. */
const TILLS_PATIENCE = 10 * MINUTE;

/** How a service resumes a market. Its readers have the open action already, and its tills need time to come back. */
export const IN_SERVICE = {
  repeats: false,
  keepsRounds: true,
  keepsMessages: true,
  patience: TILLS_PATIENCE,
} as const;
