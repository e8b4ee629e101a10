import type { MiddlewareHandler } from 'hono';
import * as z from 'zod';
import type { NodeEnv, Routes } from './request.js';

/** Routes and fields are only ever added. */
const API_VERSION = '1';

/** A body that is a file of any type. */
export const FILE = 'application/octet-stream';
export const JSON_LINES = 'application/x-ndjson';

interface Description {
  /** The schemas that the route checks its input by. A body that is not JSON has only its type. */
  readonly query?: z.ZodObject;
  readonly body?: z.ZodType | typeof FILE | typeof JSON_LINES;
  /** What it answers, in Markdown, and the type of that if it is not JSON. */
  readonly answer: string;
  readonly type?: string;
  /** Whether it needs no token. */
  readonly isOpen?: boolean;
}

const descriptions = new WeakMap<object, Description & { readonly summary: string }>();

/** Goes before a route's handler, and does nothing but mark it for `/openapi.json`. */
export function described(summary: string, description: Description): MiddlewareHandler<NodeEnv> {
  const mark: MiddlewareHandler<NodeEnv> = (_, next) => next();
  descriptions.set(mark, { summary, ...description });
  return mark;
}

function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.JSONSchema {
  const json = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  delete json.$schema;
  return json;
}

const ERROR = {
  description: 'What went wrong',
  content: { 'application/json': { schema: jsonSchemaOf(z.looseObject({ message: z.string() })) } },
};

function operationOf(
  path: string,
  { summary, query, body, answer, type = 'application/json', isOpen }: Description & { summary: string },
): object {
  const inPath = Array.from(path.matchAll(/:(\w+)/g), ([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries((query && jsonSchemaOf(query).properties) ?? {}).map(([name, property]) => {
    const { description, ...schema } = property as z.core.JSONSchema.JSONSchema;
    return { name, in: 'query', description, schema };
  });
  const content =
    typeof body === 'string'
      ? { [body]: {} }
      : body && { 'application/json': { schema: jsonSchemaOf(body) } };
  return {
    summary,
    parameters: [...inPath, ...inQuery],
    requestBody: content && { required: true, content },
    responses: { '2XX': { description: answer, content: { [type]: {} } }, default: ERROR },
    security: isOpen ? [] : undefined,
  };
}

/** OpenAPI 3.1, for the routes that an app has. */
export function openApiOf({ routes }: Routes): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const { path, method, handler } of routes) {
    const description = descriptions.get(handler);
    if (description)
      (paths[path.replace(/:(\w+)/g, '{$1}')] ??= {})[method.toLowerCase()] = operationOf(path, description);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'watch-and-learn', version: API_VERSION },
    // Relative, so that it holds behind a proxy's prefix.
    servers: [{ url: '.' }],
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{ token: [] }, {}],
    paths,
  };
}
