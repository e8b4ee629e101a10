import { readFileSync } from 'node:fs';
import { asLeader, drive } from '../../src/core/drive.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { ShopMachine } from '../../src/shop/machine/shop-machine.js';
import { defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import { runNow } from '../../streams/io/steps.js';
import { FileStore } from '../../streams/store/file/file-store.js';
import { inboxLoss, tornNotices } from '../../streams/store/file/findings.js';
import { JournalReader } from '../../streams/store/file/read-journal.js';
import { openRun } from '../../streams/store/open-run.js';
import { restore } from '../../streams/store/restore.js';
import { feed } from './shop-events.js';

/** `learn` on a tally that the test holds. */
export const learnShop = (tally, store?) => asLeader(drive(new ShopMachine(tally), defaultPolicy, { store }));

/** One process's life on a shop's journal. It takes no lock, which would cost a process. */
export function onJournal(path, problem, use, { started = undefined, now = undefined } = {}) {
  const notices = [];
  const store = new FileStore(path, {
    takeLock: () => () => {},
    onNotice: (each) => notices.push(each),
    now,
  });
  try {
    const stored = runNow(restore(store));
    const beginning = { problem: parseShopProblem(problem), started };
    const { recorder } = openRun(store, stored, beginning, { source: 'test', now });
    const [loss, tally] = [inboxLoss(store.reader, stored), recorder.run.past];
    notices.push(...tornNotices(store.reader));
    const usedCheckpoint = store.reader.checkpoint !== undefined;
    recorder.flush();
    return use({ tally, recorder, loss, notices, usedCheckpoint });
  } finally {
    store.close();
  }
}

/** As `feed`, with one commit at the end. */
export function feedStored({ tally, recorder }, events, policy?) {
  const records = [];
  tally.onEntry = tally.onNote = (record) => records.push(record);
  const seen = feed(tally, events, policy);
  tally.onEntry = tally.onNote = undefined;
  recorder.commit({ records, output: records.filter(({ type }) => type === 'action') });
  return seen;
}

/** The run in a journal of any format, from all its records. */
export const runIn = (path) => runNow(restore({ load: () => new JournalReader(path).load(true) }));

/** A journal's records, without their numbers, checksums and times of receipt. */
export const recordsIn = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) =>
      Object.fromEntries(
        Object.entries(JSON.parse(line)).filter(([key]) => !['n', 'more', 'sum', 'at'].includes(key)),
      ),
    );
