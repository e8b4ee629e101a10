import * as z from 'zod';
import { InputError, quote } from '../../../src/core/input-error.js';
import { validate } from '../../../src/core/validate.js';
import { parseJson } from '../../io/json-file.js';
import { checkVersion } from '../../store/format/records.js';

const round = z.int().min(0);

/** Version 1 of a market's state, which held what its journal had no place for. */
const stateSchema = z.object({
  name: z.string(),
  /** Only until the journal had it. */
  problem: z.unknown().optional(),
  setAside: z
    .object({ type: z.literal('setAside'), round, reason: z.enum(['time', 'memory']), message: z.string() })
    .optional(),
  notices: z.array(z.object({ after: round, message: z.looseObject({ type: z.string() }) })),
  exported: z.record(z.string(), z.array(z.int())),
});

export type LegacyState = z.infer<typeof stateSchema>;

/** @param isOwn Whether a name is that of the files. */
export function legacyStateIn(text: string, latest: number, isOwn: (name: string) => boolean): LegacyState {
  const json = parseJson(text);
  checkVersion(validate(z.looseObject({}), json), 1, latest);
  const state = validate(stateSchema, json);
  if (isOwn(state.name)) return state;
  throw new InputError(`the files of ${quote(state.name)} must keep their names`);
}
