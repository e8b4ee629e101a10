import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Fields, isFields } from '../../src/core/fields.js';
import { InputError, at } from '../../src/core/input-error.js';
import { type OwnLearner, checkOwnLearner, checkSameLearner } from '../../src/problems/own-learner.js';
import { errorCode, onPath } from '../io/text-file.js';
import { withPlaces } from './learner-frames.js';

/**
 * The module of an own learner, as any thread can load it. Only the `--learner` flag may make one. A stored run holds
 * just the name, which is compared with this and never loaded.
 */
export interface LearnerFile {
  readonly path: string;
  readonly name: string;
}

/** The exports of a user's JavaScript file. */
export async function exportsOf(path: string): Promise<Fields> {
  if (!onPath(path, () => statSync(path)).isFile()) throw new InputError(`${path}: it is not a file`);
  const module = (await import(pathToFileURL(path).href).catch((cause: unknown) => {
    const isTypeScript = errorCode(cause) === 'ERR_UNKNOWN_FILE_EXTENSION' && /\.[cm]?ts$/.test(path);
    const why = isTypeScript
      ? 'this Node cannot run TypeScript; compile it, and name the JavaScript'
      : String(cause);
    throw new InputError(`${path}: it cannot be loaded: ${why}`, { cause });
  })) as Fields;
  // Node makes all of a CommonJS module's `exports` its default, and a compiler puts the real ones inside.
  return isFields(module.default) && module.default.__esModule ? module.default : module;
}

async function defaultExportOf(path: string): Promise<OwnLearner> {
  const exports = await exportsOf(path);
  return at(`${path}: its default export`, () => checkOwnLearner(exports.default));
}

/** Loads the module that the flag names, if any, so that a fault in it shows at once. */
export async function findLearner(flag: string | undefined): Promise<LearnerFile | undefined> {
  if (flag === undefined) return undefined;
  const path = resolve(flag);
  return { path, name: (await defaultExportOf(path)).name };
}

/** Each thread loads the file for itself, perhaps long after the start, so the name is checked again. */
export async function loadLearner(file: LearnerFile | undefined): Promise<OwnLearner | undefined> {
  if (!file) return undefined;
  const learner = await defaultExportOf(file.path);
  if (learner.name !== file.name)
    throw new InputError(
      `${file.path}: its learner was named ${JSON.stringify(file.name)} when this process began`,
    );
  return withPlaces(learner, file.path);
}

/** The file that a recorded run needs: none, unless it names an own learner. Throws if this process lacks that one. */
export function fileFor(
  recorded: string | undefined,
  file: LearnerFile | undefined,
): LearnerFile | undefined {
  if (recorded === undefined) return undefined;
  checkSameLearner(recorded, file?.name);
  return file;
}
