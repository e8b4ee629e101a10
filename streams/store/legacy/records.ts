import * as z from 'zod';
import { type Fields, isFields } from '../../../src/core/fields.js';
import { InputError, quote } from '../../../src/core/input-error.js';
import { validate } from '../../../src/core/validate.js';
import { noticeSchema, timeSchema } from '../../../src/shop/ledger/notices.js';
import { BRAKES, FORMAT_VERSION, RULES, type StoredRecord, WHYS, checkVersion } from '../format/records.js';

// Formats 1 to 3, which have no checksums, so each record is checked as it is read.

const [ROUNDS_VERSION, SHOP_VERSION, OWN_LEARNER_VERSION] = [1, 2, 3];

const round = z.int().min(1);
const index = z.int().min(0);

/** A schema for each entry of these long lists would double the time of a restore. */
const listOf = (isValid: (entry: number) => boolean, what: string): z.ZodType<number[]> =>
  z.custom<number[]>((list) => Array.isArray(list) && list.every(isValid), `must be a list of ${what}`);
const indices = listOf((entry) => Number.isInteger(entry) && entry >= 0, 'whole numbers from 0');
const amounts = listOf(Number.isFinite, 'numbers');

const lineName = { good: z.string(), store: z.string().optional() };

const change = z.object({
  ...lineName,
  price: z.number().min(0),
  was: z.number(),
  why: z.enum(WHYS),
});

const entrySchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('events'), knownIn: round, events: z.array(noticeSchema) }),
  z
    .object({
      type: z.literal('sales'),
      round,
      open: indices,
      lines: indices,
      units: amounts,
      revenue: amounts,
      counts: z.array(z.tuple([index, timeSchema, z.number()])).optional(),
    })
    .refine(
      ({ lines, units, revenue }) => units.length === lines.length && revenue.length === lines.length,
      'lines, units and revenue must be of one length',
    ),
  z.object({ type: z.literal('history'), from: z.string() }),
  z.object({ type: z.literal('clock'), round, time: timeSchema }),
  z.object({
    type: z.literal('action'),
    round,
    from: z.string(),
    changes: z.array(change),
    yielded: z.array(z.object({ ...lineName, rule: z.enum(RULES) })).optional(),
    brake: z.enum(BRAKES).optional(),
  }),
]);

export const isShopsProblem = ({ type, version }: Fields): boolean =>
  type === 'problem' && version === SHOP_VERSION;

/** The same record in today's format. Undefined for the result that ends a run exported from Kafka. */
export function upgraded(record: Fields, isShop: boolean): StoredRecord | undefined {
  const { type, learner, problem, history } = record;
  if (type === 'result') return undefined;
  if (type === 'problem') {
    const expected = isShop ? SHOP_VERSION : learner === undefined ? ROUNDS_VERSION : OWN_LEARNER_VERSION;
    checkVersion(record, expected, FORMAT_VERSION);
    return { type, version: FORMAT_VERSION, learner, problem, history } as StoredRecord;
  }
  if (isShop) return validate(entrySchema, record);
  if (type === 'action' || type === 'observation') return record as unknown as StoredRecord;
  throw new InputError(`type must be "problem", "action" or "observation", not ${quote(type)}`);
}

/** Whether a record counts only once the clock or problem that it belongs to has followed it. */
export const isProvisional = (record: unknown): boolean =>
  isFields(record) && (record.type === 'events' || record.type === 'sales');
