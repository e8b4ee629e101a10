import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../src/core/input-error.js';
import { causeOf } from '../../io/text-file.js';
import { avroReader } from './avro.js';
import { type Registered, type RegistryAccess, fetchSchema } from './registry.js';

/** Gives a payload as JSON text, or throws. */
export type Reader = (payload: Buffer, isConnect: boolean) => string;

const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [500, 5000];
/** An unknown id may be registered later, and a flood of them must not fill the memory. */
const UNKNOWN_FOR_MS = 30_000;

const refusal =
  (reason: string): Reader =>
  () => {
    throw new InputError(reason);
  };

/** JSON is not checked against its schema: its producer has done that, and a market checks what it is given. */
function readerOf({ type, texts }: Registered): Reader {
  if (type === 'JSON') return (payload) => payload.toString();
  if (type !== 'AVRO') return refusal(`it is ${type}, and only Avro and JSON Schema are read`);
  try {
    const [plain, connect] = [false, true].map((isConnect) => avroReader(texts, isConnect));
    return (payload, isConnect) => JSON.stringify((isConnect ? connect : plain)(payload));
  } catch (error) {
    return refusal(`it is not an Avro schema that can be read: ${causeOf(error)}`);
  }
}

/** A registry's schemas by their paths, each fetched once. While the registry is down it is asked again and again. */
export class Schemas {
  readonly readers = new Map<string, Reader>();
  /** Those that are being fetched. */
  readonly asked = new Set<string>();
  private readonly failing = new Set<string>();

  constructor(
    private readonly access: RegistryAccess,
    private readonly onFailure: (cause: string) => void,
  ) {}

  get isDown(): boolean {
    return this.failing.size > 0;
  }

  /** Resolves once the schema has a reader, which may be one that refuses. */
  async fetch(path: string): Promise<void> {
    this.asked.add(path);
    let wasUnknown = false;
    for (let pause = FIRST_PAUSE_MS; !this.readers.has(path); pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      try {
        this.readers.set(path, readerOf(await fetchSchema(this.access, path)));
      } catch (error) {
        if (!(error instanceof InputError)) this.fail(path, error);
        // One of a registry's servers may not yet know what another has just registered, so it is asked twice.
        else if (wasUnknown) this.refuse(path, error.message);
        wasUnknown = error instanceof InputError;
        if (!this.readers.has(path)) await sleep(pause, undefined, { ref: false });
      }
    }
    this.asked.delete(path);
    this.failing.delete(path);
  }

  private fail(path: string, error: unknown): void {
    this.failing.add(path);
    this.onFailure(causeOf((error as Error).cause ?? error));
  }

  private refuse(path: string, reason: string): void {
    this.readers.set(path, refusal(reason));
    setTimeout(() => this.readers.delete(path), UNKNOWN_FOR_MS).unref();
  }
}
