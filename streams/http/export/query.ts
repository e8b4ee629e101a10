import * as z from 'zod';
import { at } from '../../../src/core/input-error.js';
import { validate } from '../../../src/core/validate.js';
import { parseJson } from '../../io/json-file.js';
import { READING_FIELDS, parseFormat } from '../../logs/formats/format.js';
import { DEFAULT_MAX_STEP } from '../../logs/log-options.js';

const text = z.string().optional();
const list = z.string().transform((given) => given.split(',').map((part) => part.trim().toLowerCase()));
const flag = z.stringbool({ error: 'must be 1 or 0' });

const querySchema = z.strictObject({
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
  // Whether to keep the answers as the shop's format, and whether to pass over those that were kept.
  remember: flag.default(false),
  forget: flag.default(false),
  // For a new shop.
  timeZone: text,
  clock: z.enum(['wall', 'events']).optional(),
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
  // For an open one.
  shelf: flag.default(false),
  advance: flag.default(true),

  dryRun: flag.default(false),
});

export type ExportQuery = z.infer<typeof querySchema>;

export const isQueryField = (key: string): boolean => Object.hasOwn(querySchema.shape, key);

export const NEW_SHOP_FIELDS = ['timeZone', 'clock', 'maxStep', 'tick', 'endings'] as const;

/** Only `where` may be repeated. An unknown name is refused, since a misspelt `dryRun` would change the shop. */
export const readExportQuery = (given: Readonly<Record<string, string[]>>): ExportQuery =>
  validate(
    querySchema,
    Object.fromEntries(
      Object.entries(given).map(([key, values]) => [key, key === 'where' ? values : values.at(-1)]),
    ),
  );
