import * as z from 'zod';
import { validate } from '../../../src/core/validate.js';

/** About ten megabytes of JSON. */
const MOST_ROWS = 50_000;
/** In seconds. By default a small shop's answer has its fit, and a large one's is hardly held up. */
const [USUAL_WAIT, LONGEST_WAIT] = [0.5, 60];

const seconds = z.coerce.number().min(0).max(LONGEST_WAIT);

export const filterSchema = z.object({
  search: z
    .string()
    .default('')
    .describe('Words that a name, SKU or group must have, whatever the case or accents.'),
  good: z.string().optional().describe('An exact name.'),
  store: z.string().optional().describe('An exact name.'),
  only: z
    .enum(['changed', 'pinned', 'stock', 'proposed', 'promoted', 'outside', 'uncosted', 'retired'])
    .optional()
    .describe(
      '`changed` is in the open round, `outside` is beyond `min` or `max`, and `retired` is off sale.',
    ),
});

export const viewSchema = filterSchema.extend({
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(0).max(MOST_ROWS).default(MOST_ROWS),
  wait: seconds
    .default(USUAL_WAIT)
    .describe('The most seconds to wait: if given, for a decision under way; and then for a fit.'),
});

export const listSchema = filterSchema.extend({
  wait: seconds.optional().describe('The most seconds to wait for a decision under way. Default: 30.'),
});

export type LineFilter = z.infer<typeof filterSchema>;
export type ViewQuery = z.infer<typeof viewSchema>;

/** Throws an `InputError` for a bad value. */
export const readQuery = (given: Readonly<Record<string, string>>): ViewQuery => validate(viewSchema, given);

const folded = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

export function goodFilter({
  search,
  good,
}: LineFilter): (good: { name: string; sku?: string; group?: string }) => boolean {
  const words = folded(search).split(/\s+/).filter(Boolean);
  return ({ name, sku = '', group = '' }) =>
    (good ?? name) === name && words.every((word) => folded(`${name} ${sku} ${group}`).includes(word));
}

export const pageOf = <Row>(rows: readonly Row[], { offset, limit }: ViewQuery): Row[] =>
  rows.slice(offset, offset + limit);
