import * as z from 'zod';
import { InputError } from '../../../src/core/input-error.js';

export interface RegistryAccess {
  /** With no slash at its end. */
  readonly url: string;
  readonly authorization?: string;
}

/** A schema's text, after those of the schemas that it refers to. */
export interface Registered {
  readonly type: string;
  readonly texts: readonly string[];
}

const ANSWER_MS = 10_000;
/** The registry's own words for no such subject, version or schema. A bare 404 may be a proxy's, or a wrong path. */
const NOT_REGISTERED = [40401, 40402, 40403];

const answerSchema = z.object({
  schema: z.string(),
  subject: z.string().nullish(),
  schemaType: z.string().nullish(),
  references: z
    .array(z.object({ name: z.string().nullish(), subject: z.string(), version: z.int() }))
    .nullish(),
});

async function get(
  { url, authorization }: RegistryAccess,
  path: string,
): Promise<z.output<typeof answerSchema>> {
  const response = await fetch(url + path, {
    headers: {
      accept: 'application/vnd.schemaregistry.v1+json, application/json',
      ...(authorization && { authorization }),
    },
    signal: AbortSignal.timeout(ANSWER_MS),
  });
  const body = (await response.json().catch(() => undefined)) as { error_code?: number } | null | undefined;
  if (response.status === 404 && NOT_REGISTERED.includes(body?.error_code ?? 0))
    throw new InputError(`the registry has nothing at ${path.split('?')[0]}`);
  if (!response.ok) throw new Error(`it answered ${response.status}`);
  const answer = answerSchema.safeParse(body);
  if (!answer.success) throw new Error('its answer is no schema');
  return answer.data;
}

/** Given the subject, the registry also looks in its other contexts, whose ids are their own. */
export const pathOf = (schema: number | string, subject?: string): string =>
  typeof schema === 'string'
    ? `/schemas/guids/${schema}`
    : `/schemas/ids/${schema}${subject ? `?subject=${subject}` : ''}`;

/** As in `:.shops:receipts-value`. */
const contextOf = (subject: string): string => /^:\.[^:]*:/.exec(subject)?.[0] ?? '';

/** Throws an `InputError` only if the registry itself says that there is no such schema. */
export async function fetchSchema(access: RegistryAccess, root: string): Promise<Registered> {
  const [texts, visited]: [string[], Set<string>] = [[], new Set()];
  const visit = async (path: string, parent = ''): Promise<string> => {
    const { schema, subject: own, schemaType, references } = await get(access, path);
    const [type, context] = [schemaType ?? 'AVRO', contextOf(own ?? '') || parent];
    for (const { name, subject, version } of type === 'AVRO' ? (references ?? []) : []) {
      // A type is defined once, though two schemas refer to it under other subjects or versions.
      if (visited.has(name ?? subject) || visited.has(`${subject} ${version}`)) continue;
      visited.add(name ?? subject).add(`${subject} ${version}`);
      // A reference with no context of its own is in that of the schema which has it.
      const qualified = contextOf(subject) ? subject : context + subject;
      await visit(
        `/subjects/${encodeURIComponent(qualified)}/versions/${version}?deleted=true`,
        contextOf(qualified),
      );
    }
    texts.push(schema);
    return type;
  };
  return { type: await visit(root), texts };
}
