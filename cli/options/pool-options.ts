import { type Command, InvalidArgumentError } from 'commander';
import { findLearner } from '../../streams/host/learner-file.js';
import { findPolicy } from '../../streams/host/policy-file.js';
import { DEFAULT_POOL, type PoolSettings } from '../../streams/host/pool.js';
import { positiveNumber, wholeNumber } from './options.js';

export interface PoolOptions {
  readonly threads: number;
  readonly decisionSeconds: number;
  readonly decisionMb: number;
  readonly learner?: string;
  readonly policy?: string;
}

export const POLICY_HELP =
  'price shops by your own `policy` or `approve`, the exports of this JavaScript file';

/** Each is started at once, and takes tens of megabytes. */
const MOST_THREADS = 64;
/** A thread needs nearly this much to load the learners. */
const LEAST_MEGABYTES = 64;

function threadCount(text: string): number {
  if (wholeNumber(text) > MOST_THREADS) throw new InvalidArgumentError(`It must be at most ${MOST_THREADS}.`);
  return Number(text);
}

function megabytes(text: string): number {
  if (wholeNumber(text) < LEAST_MEGABYTES)
    throw new InvalidArgumentError(`It must be at least ${LEAST_MEGABYTES}.`);
  return Number(text);
}

export const withPoolOptions = (command: Command): Command =>
  command
    .option(
      '--threads <n>',
      'the threads that quick decisions share; a slow one gets its own',
      threadCount,
      DEFAULT_POOL.threads,
    )
    .option(
      '--decision-seconds <seconds>',
      'set aside a market whose decision takes longer',
      positiveNumber,
      DEFAULT_POOL.seconds,
    )
    .option(
      '--decision-mb <megabytes>',
      'set aside a market whose decision takes more memory',
      megabytes,
      DEFAULT_POOL.megabytes,
    )
    .option(
      '--learner <module>',
      'decide new markets, bar shops, with a learner of your own: a JavaScript file',
    )
    .option('--policy <module>', POLICY_HELP);

export const poolSettingsOf = async ({
  threads,
  decisionSeconds,
  decisionMb,
  learner,
  policy,
}: PoolOptions): Promise<PoolSettings> => ({
  threads,
  seconds: decisionSeconds,
  megabytes: decisionMb,
  learner: await findLearner(learner),
  policy: await findPolicy(policy),
});
