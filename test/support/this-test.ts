import { AsyncLocalStorage } from 'node:async_hooks';
import * as vitest from 'vitest';

// Vitest's own `onTestFinished` and `onTestFailed` cannot tell concurrent tests apart.
const current = new AsyncLocalStorage<vitest.TestContext>();

/** Call it around concurrent tests that use the two hooks below. */
export const tellTestsApart = () => vitest.aroundEach((run, context) => current.run(context, run));

export const onTestFinished = (hook) => (current.getStore() ?? vitest).onTestFinished(hook);
export const onTestFailed = (hook) => (current.getStore() ?? vitest).onTestFailed(hook);
