// Golden traces: every message that fixed inputs bring, byte for byte. They show that a change of structure has changed
// no behaviour. If a change is meant, `npx vitest run golden -u` records it, and its diff is the thing to review.
import { readFileSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { jsonLines } from '../support/cli.js';

const folder = new URL('./', import.meta.url).pathname;

/** Each file has a problem, and then what a simulated follower once sent, with mistakes and edits put in. */
export const LEARNER_CASES = readdirSync(`${folder}inputs`).map((file) => {
  const [problem, ...inputs] = jsonLines(readFileSync(`${folder}inputs/${file}`, 'utf8'));
  return { name: file.replace('.jsonl', ''), problem, inputs };
});

export const POLICY = `${folder}policy.mjs`;

/** The shops again, under `--policy`, so that a change to the learner leaves some traces as they are. Only it has a budget. */
export const POLICY_CASES = LEARNER_CASES.filter(({ problem }) => problem.kind === 'shop').map(
  ({ name, problem, inputs }) => ({
    name: `${name}-fixed`,
    problem: { ...problem, budget: undefined },
    inputs,
    policy: POLICY,
  }),
);

export const CASES = [...LEARNER_CASES, ...POLICY_CASES];
export const flagsFor = (policy?: string) => (policy ? ['--policy', policy] : []);

export const isEdit = ({ type }) => type === 'edit';

/** For what is edited by a restart: each version of the problem, with the inputs that come under it. */
export function restartsOf({ problem, inputs }) {
  const restarts = [{ problem, inputs: [] }];
  for (const input of inputs) {
    if (isEdit(input)) restarts.push({ problem: input.problem, inputs: [] });
    else restarts.at(-1).inputs.push(input);
  }
  return restarts;
}

const textOf = (line: unknown) => `${typeof line === 'string' ? line.trimEnd() : JSON.stringify(line)}\n`;

/** Recorded on Node 20. A later V8 rounds powers otherwise, which the fits carry into their last digits. */
const IS_EXACT = process.versions.node.startsWith('20.');
const TOLERANCE = 1e-4;
const LONG_NUMBER = /(-?\d+\.\d{7,}(?:e-?\d+)?)/;

export async function expectTrace(name: string, lines: readonly unknown[]) {
  const [text, path] = [lines.map(textOf).join(''), `${folder}traces/${name}.txt`];
  if (IS_EXACT) return expect(text).toMatchFileSnapshot(path);
  const recorded = readFileSync(path, 'utf8').split(LONG_NUMBER);
  const isClose = (piece, k) => Math.abs(piece - recorded[k]) <= TOLERANCE * Math.max(1, Math.abs(piece));
  const snapped = text.split(LONG_NUMBER).map((piece, k) => (isClose(piece, k) ? recorded[k] : piece));
  expect(snapped.join('')).toBe(recorded.join(''));
}
