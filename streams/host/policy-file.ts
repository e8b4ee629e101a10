import { basename, resolve } from 'node:path';
import { InputError, at } from '../../src/core/input-error.js';
import { shopPolicyIn } from '../../src/problems/options.js';
import { type PolicyOptions, policyFor } from '../../src/shop/policy/own-policy.js';
import { type BooksPolicy, defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import type { Recorder } from '../store/recorder.js';
import { exportsOf } from './learner-file.js';

/** The module of a shop's own `policy` or `approve`, as any thread can load it. Only the `--policy` flag may make one. */
export interface PolicyFile {
  readonly path: string;
  /** Whether it takes the learner's place, and does not only approve. */
  readonly decides: boolean;
}

async function optionsIn(path: string): Promise<PolicyOptions> {
  const exports = await exportsOf(path);
  const options = { ...exports, policy: exports.policy ?? exports.default } as PolicyOptions;
  at(path, () => shopPolicyIn({}, options));
  if (options.policy ?? options.approve) return options;
  throw new InputError(
    `${path}: it must export a function named policy or approve, or a policy as its default`,
  );
}

/** Loads the module that the flag names, if any, so that a fault in it shows at once. */
export async function findPolicy(flag: string | undefined): Promise<PolicyFile | undefined> {
  if (flag === undefined) return undefined;
  const path = resolve(flag);
  return { path, decides: (await optionsIn(path)).policy !== undefined };
}

/** With no file, the learner. */
export async function loadPolicy(file: PolicyFile | undefined): Promise<BooksPolicy> {
  return file ? policyFor(await optionsIn(file.path)) : defaultPolicy;
}

/** Records who decides a shop from here on. Gives a notice if that has changed, since a flag is easily forgotten. */
export function notePolicy(recorder: Recorder, file: PolicyFile | undefined): string | undefined {
  const { notes, lastRound } = recorder.run;
  const [was, now] = [notes.get('policy') as string | undefined, file && basename(file.path)];
  if (was === now) return undefined;
  recorder.note('policy', now);
  const under = (name?: string): string => (name === undefined ? 'the learner alone' : `--policy ${name}`);
  return lastRound > 0 ? `the shop was under ${under(was)}, and is now under ${under(now)}` : undefined;
}
