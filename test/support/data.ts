import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** A file of the public data sets, which may not be redistributed. Undefined when it is not at hand. */
export function dataFile(name: string): string | undefined {
  const folder = process.env.WATCH_AND_LEARN_DATA;
  return folder && existsSync(join(folder, name)) ? join(folder, name) : undefined;
}
