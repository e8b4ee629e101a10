import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname, join } from 'node:path';
import threads from 'node:worker_threads';
import { afterAll, beforeAll } from 'vitest';

const { Worker } = threads;

class BundledWorker extends Worker {
  constructor(url: URL, options) {
    super(join(dirname(process.env.BUNDLED_COMMAND), basename(url.pathname)), options);
  }
}

function use(kind) {
  threads.Worker = kind;
  syncBuiltinESMExports();
}

/** Pools in this process start their threads from the bundle, for the tests around the call. */
export function useBundledThreads() {
  if (!process.env.BUNDLED_COMMAND) return;
  beforeAll(() => use(BundledWorker));
  afterAll(() => use(Worker));
}
