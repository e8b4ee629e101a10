import { dirname, resolve } from 'node:path';
import * as z from 'zod';
import { isFields } from '../../../src/core/fields.js';
import { InputError, at } from '../../../src/core/input-error.js';
import { positive, validate } from '../../../src/core/validate.js';
import { type AnyProblem, parseAnyProblem } from '../../../src/problems/problem.js';
import { readJsonFile } from '../../io/json-file.js';
import { LARGEST_RECORD } from '../outbox.js';

const path = z.string().regex(/^[^.]+(\.[^.]+)*$/, 'must be a path such as "receipt.total"');
const scalar = z.union(
  [z.string(), z.number(), z.boolean(), z.null()],
  'must be text, a number, true, false or null',
);
const scalars = z.preprocess(
  (given) => (Array.isArray(given) ? (given as unknown[]) : [given]),
  z.array(scalar).min(1),
);

/** Bare text is a path. */
const sourceSchema = z.preprocess(
  (given) =>
    typeof given === 'string'
      ? { path: given }
      : isFields(given) || given === undefined
        ? given
        : { value: given },
  z
    .strictObject({
      path: path.optional(),
      join: z.array(path).min(1).optional(),
      value: z.unknown().optional(),
      default: z.unknown().optional(),
      names: z.record(z.string(), scalar).optional(),
      epoch: z.enum(['days', 'seconds', 'milliseconds', 'microseconds', 'nanoseconds']).optional(),
      zone: z.enum(['utc', 'shop']).optional(),
      scale: z.int().optional(),
      divideBy: z.union([positive, z.number().negative()], 'must be a number other than 0').optional(),
      per: path.optional(),
    })
    .refine(
      ({ path, join, value }) => [path, join, value].filter((given) => given !== undefined).length === 1,
      'needs one of path, join and value',
    ),
);

const conditionSchema = z.preprocess(
  (given) => (isFields(given) ? given : { is: given }),
  z
    .strictObject({ is: scalars.optional(), not: scalars.optional() })
    .refine(({ is, not }) => is ?? not, 'needs is or not'),
);

const mappingSchema = z.strictObject({
  topic: z.string().regex(/^[\w.-]{1,249}$/, 'may hold only letters, digits, ".", "_" and "-"'),
  type: z
    .enum(['sale', 'visits', 'good', 'price', 'promotion', 'stock', 'context', 'clock', 'observation'])
    .default('sale'),
  market: sourceSchema,
  problem: z.unknown().optional(),
  since: z.iso.datetime({ offset: true, error: 'must be a time such as "2026-03-02T00:00:00Z"' }).optional(),
  where: z.record(path, conditionSchema).default({}),
  each: path.optional(),
  debezium: z
    .preprocess(
      (given) => (given === true ? {} : given === false ? undefined : given),
      z.strictObject({ deletes: z.enum(['count', 'ignore']).default('count') }).optional(),
    )
    .optional(),
  fields: z.record(z.string(), sourceSchema),
});

/** Where a field's value comes from, and what is done to it. */
export type FieldSource = z.output<typeof sourceSchema>;
export type Condition = z.output<typeof conditionSchema>;

/** How one kind of message on a user's topic becomes events. */
export interface Mapping extends Omit<z.output<typeof mappingSchema>, 'problem'> {
  readonly problem?: AnyProblem;
}

const NEEDED: Readonly<Record<Mapping['type'], readonly string[]>> = {
  sale: ['time', 'good', 'quantity', 'price'],
  visits: ['time', 'count'],
  good: ['time', 'name'],
  promotion: ['time', 'good', 'price', 'from', 'until'],
  price: ['time', 'good'],
  stock: ['time', 'good'],
  context: ['time', 'name', 'value'],
  clock: ['time'],
  observation: ['round'],
};
const OF_A_SALE = [...NEEDED.sale, 'store', 'id', 'sku', 'order'];

/** Whether its events add up, so that each needs an id. */
export const isCounted = (type: unknown): boolean => type === 'sale' || type === 'visits';

export const pathsIn = ({ path, join, per }: FieldSource): string[] =>
  [path ?? [], join ?? [], per ?? []].flat();

/** Whether a path leads into the list whose entries become events. */
export const isInLine = (path: string, each: string | undefined): boolean =>
  each !== undefined && `${path}.`.startsWith(`${each}.`);

/** It changes no open market. Its run id keeps a later sale from beginning again one that has ended. */
export const openingOf = (problem: AnyProblem): string =>
  JSON.stringify({ type: 'open', run: 'mapping', ifAbsent: true, problem });

function checkFields({ type, fields, each, debezium }: Mapping): void {
  const missing = NEEDED[type].find((name) => !(name in fields) && !(name === 'good' && 'sku' in fields));
  if (missing) throw new InputError(`fields.${missing} is missing`);
  if ('type' in fields) throw new InputError('type goes beside fields, and not among them');
  if (debezium && isCounted(type) && !('id' in fields))
    throw new InputError(
      "fields.id is missing: give the row's key, or a second snapshot would count it again",
    );
  if (type !== 'sale') return;
  const stray = Object.keys(fields).find((name) => !OF_A_SALE.includes(name));
  if (stray) throw new InputError(`a sale has no field "${stray}" (its fields: ${OF_A_SALE.join(', ')})`);
  if ('id' in fields && pathsIn(fields.id).every((path) => isInLine(path, each)))
    throw new InputError(
      'fields.id must hold a field of the whole message, or different sales could pass for repeats',
    );
  if ('id' in fields && (fields.id.default ?? null) !== null)
    throw new InputError('fields.id may have no default but null, or different sales would pass for repeats');
}

/** @param folder Where a problem file's name starts from. */
export function parseMapping(json: unknown, folder: string): Mapping {
  const { problem: given, ...rest } = validate(mappingSchema, json);
  checkFields(rest);
  if (given === undefined) return rest;
  const problem = at('problem', () =>
    typeof given === 'string'
      ? readJsonFile(resolve(folder, given), parseAnyProblem)
      : parseAnyProblem(given),
  );
  if ((problem.kind === 'shop') === (rest.type === 'observation'))
    throw new InputError(`a problem of kind "${problem.kind}" takes no "${rest.type}"`);
  if (Buffer.byteLength(openingOf(problem)) > LARGEST_RECORD)
    throw new InputError(
      `problem: it takes more than ${LARGEST_RECORD} bytes; add some goods by "good" events`,
    );
  return { ...rest, problem };
}

/** A file holds one mapping, or a list of them. */
export const readMappings = (file: string): Mapping[] =>
  readJsonFile(file, (json) => {
    if (!Array.isArray(json)) return [parseMapping(json, dirname(file))];
    if (json.length === 0) throw new InputError('the list has no mapping');
    const mappings = json.map((one, k) => at(`mapping ${k + 1}`, () => parseMapping(one, dirname(file))));
    const changes = new Set(mappings.flatMap(({ topic, debezium }) => (debezium ? topic : [])));
    const mixed = mappings.findIndex(({ topic, debezium }) => !debezium && changes.has(topic));
    if (mixed < 0) return mappings;
    throw new InputError(
      `mapping ${mixed + 1}: debezium is missing, and another mapping of its topic has it`,
    );
  });
