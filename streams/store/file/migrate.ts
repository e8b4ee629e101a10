import { existsSync, rmSync } from 'node:fs';
import type { Steps } from '../../io/steps.js';
import { restore } from '../restore.js';
import { keepCopy } from './damage.js';
import { beside } from './disk.js';
import { JournalReader } from './read-journal.js';
import { rewrite } from './rewrite.js';

/**
 * Rewrites a journal of an earlier format in today's. It stays as it was until the new one has been read back, and is
 * then kept, with the files that were beside it. Gives the path of its copy.
 */
export function* migrate(old: JournalReader): Steps<string> {
  const { path } = old;
  const others = [beside(path, '.inbox'), `${path}.sent`].filter((each) => existsSync(each));
  let [written, copy] = [0, ''];
  function* lines(): Generator<string> {
    for (const line of old.load(true)) {
      written++;
      yield line as string;
    }
  }
  yield* rewrite(path, lines(), function* (draft) {
    const run = yield* restore(new JournalReader(draft));
    if ((run?.lastRecord ?? 0) !== written)
      throw new Error(`${path}: its copy in today's format could not be read back, so it is left as it was`);
    [copy] = [path, ...others].map(keepCopy);
  });
  for (const other of others) rmSync(other);
  return copy;
}
