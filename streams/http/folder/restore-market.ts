import { at } from '../../../src/core/input-error.js';
import { type AnyProblem, parseAnyProblem } from '../../../src/problems/problem.js';
import { type Executor, learnerOfNewRun } from '../../host/executor.js';
import { IN_SERVICE } from '../../host/policies.js';
import { type Steps, runInSlices } from '../../io/steps.js';
import { keepCopy, noJournal } from '../../store/file/damage.js';
import type { FileStore } from '../../store/file/file-store.js';
import { inboxLoss } from '../../store/file/findings.js';
import { type OpenRun, openRun, problemOf } from '../../store/open-run.js';
import { restore } from '../../store/restore.js';
import type { MarketFiles } from './market-files.js';

export interface RestoredMarket extends OpenRun {
  readonly name: string;
  readonly store: FileStore;
}

/**
 * Restores a market, and brings its files to today's format. Undefined for a journal whose name nobody has given.
 *
 * @param given The name, if it is known; and for a new market, its problem.
 */
export function* restoreMarket(
  files: MarketFiles,
  store: FileStore,
  executor: Executor,
  given: { readonly name?: string; readonly problem?: AnyProblem },
): Steps<RestoredMarket | undefined> {
  const stored = yield* restore(store);
  const legacy = files.legacyState(stored);
  const first =
    legacy?.problem === undefined ? given.problem : at(files.state, () => parseAnyProblem(legacy.problem));
  const problem = stored ? problemOf(stored) : first;
  if (!problem) throw noJournal(files.journal);
  const name = [given.name, legacy?.name, stored?.notes.get('name')].find((each) => files.isOwn(each));
  if (name === undefined) return undefined;
  if (stored) files.checkWhole(stored);
  if (stored && legacy) stored.setAside = legacy.setAside;

  const learner = problem.kind === 'shop' ? undefined : learnerOfNewRun(problem, executor);
  const { machine, recorder, batches } = openRun(
    store,
    stored,
    { problem, learner },
    { ...IN_SERVICE, source: 'http', runSteps: runInSlices },
  );
  if (recorder.run.notes.get('name') !== name) recorder.note('name', name);
  if (legacy) {
    keepCopy(files.state);
    for (const notice of legacy.notices) recorder.keep(notice);
    recorder.note('exported', legacy.exported);
  }
  const loss = inboxLoss(store.reader, stored);
  const output = loss ? [{ type: 'warning', round: machine.round, reason: 'inbox', message: loss }] : [];
  recorder.take({ records: [], output });
  return { name, machine, recorder, batches, store };
}
