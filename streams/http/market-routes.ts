import { Hono } from 'hono';
import { problemSchema } from '../../src/problems/problem.js';
import { remote } from '../host/executor.js';
import { STATUS, httpError } from './errors.js';
import type { Folder } from './folder/folder.js';
import { takeLines } from './folder/intake.js';
import { removedFrom } from './folder/market-files.js';
import { JSON_LINES, described } from './openapi.js';
import type * as ProblemWork from './problem-work.js';
import { type NodeEnv, type Routes, nameIn, plainBodyOf, senderOf } from './request.js';

/** A body is held whole. This is some 300,000 till lines, or the largest shop's problem many times over. */
const LARGEST_BODY_MB = 32;

/** Opening, feeding, closing and removing a folder's markets. */
export function marketRoutes(folder: Folder): Routes {
  const work = remote<typeof ProblemWork>(folder.executor, new URL('./problem-work.js', import.meta.url));
  return new Hono<NodeEnv>()
    .put(
      '/markets/:name',
      described('Opens a market with this problem, or edits it', {
        body: problemSchema,
        answer: 'Its `name` and `round`, and any `warnings`; 201 if it is new',
      }),
      async (c) => {
        const name = nameIn(c);
        const { problem, warnings } = await work.readProblem(await plainBodyOf(c, LARGEST_BODY_MB));
        return folder.inTurn(name, async () => {
          const isNew = !folder.find(name);
          const market = isNew ? await folder.create(name, { problem }) : folder.get(name);
          if (!isNew) await (await market.resume()).edit(problem, senderOf(c));
          return c.json({ name, round: market.summary?.round, warnings }, isNew ? STATUS.created : STATUS.ok);
        });
      },
    )
    .post(
      '/markets/:name/events',
      described('Takes events or observations', {
        body: JSON_LINES,
        answer:
          'How many were `accepted`, `refused`, `repeated` and `early`; the `refusals` and `reports`; the open `round`; and their `batch`',
      }),
      async (c) => {
        const name = nameIn(c);
        const body = await plainBodyOf(c, LARGEST_BODY_MB);
        return c.json(
          await folder.inTurn(name, async () =>
            takeLines(await folder.get(name).resume(), body, senderOf(c)),
          ),
        );
      },
    )
    .post(
      '/markets/:name/close',
      described('Ends the run for good', { answer: 'Its result. Asked again, it gives the same' }),
      async (c) => {
        const name = nameIn(c);
        return c.json(await folder.inTurn(name, async () => (await folder.get(name).resume()).conclude()));
      },
    )
    .delete(
      '/markets/:name',
      described('Puts a market away, and frees its name', { answer: 'Where its files were `movedTo`' }),
      async (c) => {
        const name = nameIn(c);
        return c.json({ name, movedTo: await folder.inTurn(name, () => folder.remove(name)) });
      },
    )
    .get(
      '/removed',
      described('The markets that were put away', {
        answer: 'The `markets`, latest first, each with its `id`, `name` and `at`',
      }),
      (c) => c.json({ markets: removedFrom(folder.path) }),
    )
    .post(
      '/removed/:id',
      described('Brings one back', { answer: 'Its `name`; or 409 if that is taken' }),
      async (c) => {
        const removed = removedFrom(folder.path).find(({ id }) => id === c.req.param('id'));
        if (!removed) throw httpError('unknown', 'no such market was put away');
        await folder.inTurn(removed.name, () => folder.bringBack(removed));
        return c.json({ name: removed.name });
      },
    );
}
