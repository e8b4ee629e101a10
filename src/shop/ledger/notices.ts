import * as z from 'zod';
import { amount, positive } from '../../core/validate.js';
import { type Terms, clearedSchema, editSchema, isWhole, shortName } from '../problem/terms.js';
import { FIRST_TIME, LAST_TIME } from '../time/durations.js';

// A **notice** is a checked event other than a sale or a clock. Its `good` is the good's key.

export const timeSchema = z.int().min(FIRST_TIME).max(LAST_TIME);

const about = { time: timeSchema, good: shortName };
/** Left out, it is every store. */
const store = shortName.optional();

export const noticeSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('good'),
    ...about,
    edit: editSchema,
    cleared: clearedSchema.optional(),
  }),
  z.object({
    type: z.literal('price'),
    ...about,
    store,
    price: positive.optional(),
    pinned: z.boolean().optional(),
    onSale: z.boolean().optional(),
    /** For a change that an action made in a round which was then taken back. */
    why: z.enum(['better', 'test', 'stock', 'rule', 'promotion']).optional(),
  }),
  // It holds from round `first` to round `last`.
  z.object({ type: z.literal('promotion'), ...about, store, price: positive, first: z.int(), last: z.int() }),
  // With no quantity, the stock is no longer known.
  z.object({ type: z.literal('stock'), ...about, store, quantity: amount.optional() }),
  z.object({
    type: z.literal('context'),
    time: timeSchema,
    good: shortName.optional(),
    store,
    name: shortName,
    value: z.union([z.number(), z.string()]),
  }),
]);

export type Notice = z.infer<typeof noticeSchema>;
export type NoticeOf<Type extends Notice['type']> = Extract<Notice, { type: Type }>;

/** The same for a notice and its repeat. */
export function keyOf(notice: Notice): string {
  const head = [notice.type, notice.time, notice.good];
  switch (notice.type) {
    case 'good':
      return JSON.stringify([...head, Object.entries(notice.edit).sort(), notice.cleared]);
    case 'price':
      return JSON.stringify([...head, notice.store, notice.price, notice.pinned, notice.onSale]);
    case 'promotion':
      return JSON.stringify([...head, notice.store, notice.price, notice.first, notice.last]);
    case 'stock':
      return JSON.stringify([...head, notice.store, notice.quantity]);
    case 'context':
      return JSON.stringify([...head, notice.store, notice.name, notice.value]);
  }
}

/** A good is added before it is edited, and edited before anything else is said of it. */
const rankOf = (notice: Notice): number => (notice.type !== 'good' ? 2 : isWhole(notice.edit) ? 0 : 1);

/** By time, and then by content, so that the order of arrival decides nothing. */
export function compareNotices(a: Notice, b: Notice): number {
  const order = a.time - b.time || rankOf(a) - rankOf(b) || compareText(a.good, b.good);
  return order || compareText(storeIn(a), storeIn(b)) || compareText(keyOf(a), keyOf(b));
}

/** What is said of all stores sorts first, so that one store can be an exception to it. */
const storeIn = (notice: Notice): string | undefined => (notice.type === 'good' ? undefined : notice.store);

const compareText = (a = '', b = ''): number => (a === b ? 0 : a < b ? -1 : 1);

export function edited(terms: Terms, { edit, cleared = [] }: NoticeOf<'good'>): Terms {
  // Either of these takes the other's place.
  const displaced = (edit.tick ?? edit.endings) === undefined ? {} : { tick: undefined, endings: undefined };
  return {
    ...terms,
    ...displaced,
    ...edit,
    ...Object.fromEntries(cleared.map((field) => [field, undefined])),
  };
}
