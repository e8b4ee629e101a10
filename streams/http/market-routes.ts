import { Hono } from 'hono';
import { remote } from '../host/executor.js';
import { STATUS } from './errors.js';
import type { Folder } from './folder/folder.js';
import { takeLines } from './folder/intake.js';
import type * as ProblemWork from './problem-work.js';
import { type NodeEnv, type Routes, nameIn, plainBodyOf } from './request.js';

/** A body is held whole. This is some 300,000 till lines, or the largest shop's problem many times over. */
const LARGEST_BODY_MB = 32;

/** Opening, feeding, closing and removing a folder's markets. */
export function marketRoutes(folder: Folder): Routes {
  const work = remote<typeof ProblemWork>(folder.executor, new URL('./problem-work.js', import.meta.url));
  return new Hono<NodeEnv>()
    .put('/markets/:name', async (c) => {
      const name = nameIn(c);
      const { problem, warnings } = await work.readProblem(await plainBodyOf(c, LARGEST_BODY_MB));
      return folder.inTurn(name, async () => {
        const isNew = !folder.find(name);
        const market = isNew ? await folder.create(name, { problem }) : folder.get(name);
        if (!isNew) await (await market.resume()).edit(problem);
        return c.json({ name, round: market.summary?.round, warnings }, isNew ? STATUS.created : STATUS.ok);
      });
    })
    .post('/markets/:name/events', async (c) => {
      const name = nameIn(c);
      const body = await plainBodyOf(c, LARGEST_BODY_MB);
      return c.json(await folder.inTurn(name, async () => takeLines(await folder.get(name).resume(), body)));
    })
    .post('/markets/:name/close', async (c) => {
      const name = nameIn(c);
      return c.json(await folder.inTurn(name, async () => (await folder.get(name).resume()).conclude()));
    })
    .delete('/markets/:name', async (c) => {
      const name = nameIn(c);
      return c.json({ name, movedTo: await folder.inTurn(name, () => folder.remove(name)) });
    });
}
