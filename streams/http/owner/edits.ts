import * as z from 'zod';
import { amount, positive } from '../../../src/core/validate.js';
import { SHOP_LIMITS } from '../../../src/shop/problem/limits.js';
import { REQUIRED_TERMS, shortName, termsSchema } from '../../../src/shop/problem/terms.js';

// The JSON of `POST /markets/NAME/goods`. It is a public contract: add fields, and rename none.

const optionalTerms = termsSchema.omit({
  start: true,
  min: true,
  max: true,
  unitCost: true,
  sku: true,
}).shape;
type Nullable<Shape extends z.ZodRawShape> = { [Field in keyof Shape]: z.ZodNullable<Shape[Field]> };

const fieldsSchema = z
  .strictObject({
    ...(Object.fromEntries(
      Object.entries(optionalTerms).map(([field, schema]) => [field, schema.nullable()]),
    ) as Nullable<typeof optionalTerms>),
    ...termsSchema.pick(
      Object.fromEntries(REQUIRED_TERMS.map((field) => [field, true])) as Record<
        (typeof REQUIRED_TERMS)[number],
        true
      >,
    ).shape,
    price: positive.describe('On the shelf, in every store.'),
    stock: amount.describe('On hand now, in each store.'),
    pinned: z.boolean(),
    retired: z.boolean(),
  })
  .partial();

export const editSchema = fieldsSchema.extend({
  good: shortName
    .optional()
    .describe('Its name now. Without it, a good is added, which needs `name`, `price` and `unitCost`.'),
  name: shortName.optional(),
  sku: shortName.optional(),
  mergeInto: shortName.optional(),
});

export const editsSchema = z.strictObject({
  edits: z
    .array(editSchema)
    .max(SHOP_LIMITS.goods)
    .optional()
    .describe('Only the fields given change, and `null` clears one.'),
  all: fieldsSchema.optional().describe('For every good that the query picks.'),
});

export type GoodEdit = z.infer<typeof editSchema>;

export interface EditOutcome {
  /** The first of them. A new good has the `field` `added`. */
  readonly changes: readonly {
    readonly good: string;
    readonly field: string;
    readonly was?: unknown;
    readonly value: unknown;
  }[];
  readonly changeCount: number;
  /** What may be a slip. Nothing is saved while there is one, unless the query has `sure=1`. */
  readonly doubts: readonly string[];
  /** What a sheet has that was passed over. */
  readonly notes: readonly string[];
  /** Nothing is saved while there is one. */
  readonly refusals: readonly string[];
  /** The prices that the new bounds leave outside, each with the nearest within them. `move=1` sets those. */
  readonly moves: readonly {
    readonly good: string;
    readonly store?: string;
    readonly price: number;
    readonly was: number;
  }[];
  readonly moveCount: number;
  readonly isSaved: boolean;
  readonly batch?: number | undefined;
}
