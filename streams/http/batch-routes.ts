import { Hono } from 'hono';
import * as z from 'zod';
import { validate } from '../../src/core/validate.js';
import { MOST_BATCHES_LISTED, USUALLY_LISTED } from '../../src/shop/machine/shop-machine.js';
import { httpError } from './errors.js';
import type { Folder } from './folder/folder.js';
import { sendAll } from './folder/intake.js';
import { described } from './openapi.js';
import { type NodeEnv, type Routes, nameIn, senderOf } from './request.js';

const pageSchema = (
  before: string,
): z.ZodObject<{ before: z.ZodOptional<z.ZodCoercedNumber>; limit: z.ZodDefault<z.ZodCoercedNumber> }> =>
  z.object({
    before: z.coerce.number().int().min(1).optional().describe(before),
    limit: z.coerce.number().int().min(1).max(MOST_BATCHES_LISTED).default(USUALLY_LISTED),
  });

const [batchesQuery, auditQuery] = ['batch', 'number'].map((field) =>
  pageSchema(`Only those whose \`${field}\` is lower.`),
);

/** What has reached a shop, and taking it back. */
export const batchRoutes = (folder: Folder): Routes =>
  new Hono<NodeEnv>()
    .get(
      '/markets/:name/batches',
      described('What was added to a shop, when and by whom', {
        query: batchesQuery,
        answer: 'The `batches`, newest first',
      }),
      async (c) => {
        const { before = Infinity, limit } = validate(batchesQuery, c.req.query());
        const session = await folder.get(nameIn(c)).running();
        return c.json({ batches: await session.batches.list(before, limit) });
      },
    )
    .get(
      '/markets/:name/audit',
      described("Who changed a shop's prices, settings and data, and when", {
        query: auditQuery,
        answer: 'The `items`, newest first',
      }),
      async (c) => {
        const { before = Infinity, limit } = validate(auditQuery, c.req.query());
        const session = await folder.get(nameIn(c)).running();
        return c.json({ items: await session.batches.audit(before, limit) });
      },
    )
    .delete(
      '/markets/:name/batches/:batch',
      described('Takes a batch back', {
        answer:
          'The open `round`, the goods and stores that were `kept`, and how many later events were `dropped`',
      }),
      (c) =>
        folder.inTurn(nameIn(c), async () => {
          const [session, id] = [await folder.get(nameIn(c)).resume(), c.req.param('batch')];
          const { lastBatch } = session.recorder.run;
          if (!/^[1-9]\d*$/.test(id) || Number(id) > lastBatch)
            throw httpError('unknown', `there is no batch ${id}`);
          const request = { type: 'input', message: { type: 'takeBack', batch: Number(id) } } as const;
          let cause: string | undefined;
          await sendAll(
            session,
            { source: 'http', by: senderOf(c) },
            [{ request }],
            (_, refusal) => (cause = refusal?.message),
          );
          if (cause !== undefined) throw httpError('conflict', cause);
          return c.json(session.feed.lastTakenBack);
        }),
    );
