import * as z from 'zod';
import { at } from '../../../src/core/input-error.js';
import { validate } from '../../../src/core/validate.js';
import { OVERLAPS } from '../../../src/shop/intake/read-sales.js';
import { currencySchema } from '../../../src/shop/problem/currency.js';
import { LONGEST_TEXT } from '../../../src/shop/problem/limits.js';
import { parseJson } from '../../io/json-file.js';
import { READING_FIELDS, parseFormat } from '../../logs/formats/format.js';
import { DEFAULT_MAX_STEP } from '../../logs/log-options.js';
import { flag } from '../request.js';

const text = z.string().optional();
const list = z.string().transform((given) => given.split(',').map((part) => part.trim().toLowerCase()));

export const querySchema = z.strictObject({
  // The flags of `replay` for reading a log.
  ...READING_FIELDS,
  format: text.transform((given) =>
    given?.startsWith('{') ? at('format', () => parseFormat(parseJson(given))) : given,
  ),
  logged: list.pipe(z.array(z.enum(['price', 'quantity', 'cost']))).optional(),
  decimal: z
    .enum(['point', 'comma', '.', ','])
    .transform((mark) => (mark === 'point' || mark === '.' ? '.' : ','))
    .optional(),
  remember: flag.default(false).describe("Keeps how the file was read, for the shop's later files."),
  forget: flag.default(false).describe('Passes over what was kept.'),
  timeZone: text.describe('For a new shop, as are the next seven.'),
  clock: z.enum(['wall', 'events']).optional(),
  confirm: flag.optional(),
  priceLevel: z.coerce
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe('How far the level of prices may move: 0.05 is 5% either way.'),
  shopCurrency: currencySchema.optional().describe("The shop's `currency`, if the file does not show it."),
  maxStep: z.coerce.number().gt(0).lt(1).default(DEFAULT_MAX_STEP),
  tick: z.coerce.number().positive().optional(),
  endings: list
    .pipe(
      z.array(
        z
          .string()
          .regex(/^(0|0?\.\d+)$/, 'must be a fractional part such as 0.99')
          .transform(Number),
      ),
    )
    .optional(),
  store: text.describe('For an open shop, as are the rest: the store that all its sales are from.'),
  overlap: z
    .enum(OVERLAPS)
    .optional()
    .describe(
      "Where the shop has other figures: keep the larger, take the file's, take those of the file's goods alone, or count both. Default: raise, with a `question`.",
    ),
  newGoods: flag
    .optional()
    .describe('0 passes over goods that the shop lacks. 1 takes a file that has no others.'),
  costs: flag.default(true).describe("Whether the shop takes the file's costs."),
  shelf: flag.default(false).describe("Whether the shelf takes the file's last prices."),
  advance: flag
    .default(true)
    .describe('Whether a shop whose clock is `events` moves on to the end of the file.'),
  expect: text.describe(
    "A dry run's `fingerprint`. If the file would now add anything else, the answer is 409.",
  ),
  file: z.string().max(LONGEST_TEXT).optional().describe('Its name, for the list of batches.'),
  dryRun: flag.default(false).describe('Gives the same answer, and changes nothing.'),
});

export type ExportQuery = z.infer<typeof querySchema>;

export const isQueryField = (key: string): boolean => Object.hasOwn(querySchema.shape, key);

export const NEW_SHOP_FIELDS = [
  'timeZone',
  'clock',
  'confirm',
  'priceLevel',
  'shopCurrency',
  'maxStep',
  'tick',
  'endings',
] as const;

/** Only `where` may be repeated. An unknown name is refused, since a misspelt `dryRun` would change the shop. */
export const readExportQuery = (given: Readonly<Record<string, string[]>>): ExportQuery =>
  validate(
    querySchema,
    Object.fromEntries(
      Object.entries(given).map(([key, values]) => [key, key === 'where' ? values : values.at(-1)]),
    ),
  );
