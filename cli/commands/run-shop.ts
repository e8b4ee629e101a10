import { InputError, at } from '../../src/core/input-error.js';
import { type StartedShop, startAfter } from '../../src/shop/intake/history.js';
import { Tally } from '../../src/shop/intake/tally.js';
import { ShopMachine } from '../../src/shop/machine/shop-machine.js';
import { checkNoBudget } from '../../src/shop/policy/own-policy.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import { type Listener, Market, type StoredMachine } from '../../streams/host/market.js';
import { policiesInPlace } from '../../streams/host/policies.js';
import { type PolicyFile, findPolicy, loadPolicy, notePolicy } from '../../streams/host/policy-file.js';
import { converseOverLines } from '../../streams/host/stdio.js';
import { historyLines } from '../../streams/logs/shop/history-notes.js';
import type { LogOptions } from '../../streams/logs/read-till-log.js';
import { inboxLoss } from '../../streams/store/file/findings.js';
import { openRun } from '../../streams/store/open-run.js';
import { readAndTell, tell } from '../options/read-log.js';
import { announceResume, openJournal } from './open-journal.js';

export interface RunOptions extends LogOptions {
  readonly history?: string;
  readonly journal?: string;
  readonly policy?: string;
}

async function start(problem: ShopProblem, options: RunOptions): Promise<StartedShop | undefined> {
  const path = options.history;
  if (path === undefined) return undefined;
  const log = await readAndTell(path, { ...options, shop: problem });
  const { shopHistoryOf } = await import('../../streams/logs/shop/past.js');
  return at(path, () => {
    const now = Date.now();
    const history = shopHistoryOf(log, problem, now);
    const started = startAfter(problem, history, now);
    tell(path, historyLines(started, history.notes));
    return started;
  });
}

async function record(
  problem: ShopProblem,
  path: string,
  options: RunOptions,
  policy: PolicyFile | undefined,
): Promise<StoredMachine> {
  const { store, stored } = openJournal(path);
  const ledger = stored?.past instanceof Tally ? stored.past.ledger : undefined;
  const hasBegun = stored !== undefined && (!ledger || stored.lastRound > 0);
  const started = hasBegun ? undefined : await start(problem, options);
  // Format 2 did not write a history in one step.
  if (!hasBegun && !started && store.reader.isLegacy && ledger && ledger.round > 1)
    throw new InputError(`${path}: the run stopped as it took in its history; give that again`);
  if (started) store.startOver();
  const { machine, recorder } = openRun(
    store,
    started ? undefined : stored,
    { problem, started },
    { source: 'stdin', place: path },
  );
  if (!started) announceResume(store, ledger && ledger.round - ledger.firstRound);
  if (hasBegun && options.history !== undefined)
    console.error(`${path}: the run has begun, so ${options.history} is not read`);
  for (const warning of [started ? undefined : inboxLoss(store.reader, stored), notePolicy(recorder, policy)])
    if (warning) console.error(`${path}: warning: ${warning}`);
  await recorder.flush();
  return { machine, store: recorder };
}

export async function runShop(problem: ShopProblem, options: RunOptions): Promise<void> {
  const policy = await findPolicy(options.policy);
  if (policy?.decides) checkNoBudget(problem);
  const stored =
    options.journal === undefined
      ? { machine: new ShopMachine((await start(problem, options))?.tally ?? new Tally(problem)) }
      : await record(problem, options.journal, options, policy);
  const policies = policiesInPlace(undefined, await loadPolicy(policy));
  const open = (listener: Listener): Market => new Market(stored, policies, listener);
  if (process.stdin.isTTY) console.error('Send each event as one line of JSON. Ctrl-D ends the run.');
  try {
    await converseOverLines(open, process.stdin.setEncoding('utf8'), process.stdout);
  } finally {
    // The wall clock can end a run while a read is waiting, which would keep the process alive.
    process.stdin.destroy();
  }
}
