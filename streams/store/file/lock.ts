import { spawnSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  fstatSync,
  lstatSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../../src/core/input-error.js';
import { errorCode } from '../../io/text-file.js';
import { mayBeRunning, mayBeWriting } from './processes.js';

/**
 * A lock file is "PID HOST PROOF". The proof says how to tell that its writer lives:
 * - `kernel`: it holds an flock on the file, which ends with it, and which other containers see.
 * - `folder`: it is the server that has the folder. An flock each would cost a process and a descriptor a market.
 * - `process`: its process is running. This is for systems with no `flock` command.
 *
 * Earlier releases wrote no proof.
 */
type Proof = 'kernel' | 'folder' | 'process';

export type Release = () => void;

const SERVER = 'server';
/** A lock file that still names no writer after this long was left by a writer that died making it. */
const UNWRITTEN_MS = 2000;

/** A process id cannot tell this process's locks from those of one that had the id before. */
const held = new Set<string>();

/** Takes `path`.lock. Throws an `InputError` if another writer has it. One that was killed is no obstacle. */
export const lock = (path: string): Release => take(path, false);

export const lockFolder = (folder: string): Release => take(join(folder, SERVER), false, folder);

/** For a file in a folder that this process has locked. */
export const lockInFolder = (path: string): Release => take(path, true);

/** Another writer has the file. */
export class Locked extends InputError {}

function take(path: string, hasFolder: boolean, name = path): Release {
  const file = existsSync(path) ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
  const lockPath = `${file}.lock`;
  for (;;) {
    const made = openUnless('EEXIST', lockPath, 'wx');
    const release = made === undefined ? undefined : hold(made, lockPath, hasFolder);
    if (release) return release;
    const existing = openExisting(lockPath);
    if (existing === undefined) continue;
    try {
      removeIfStale(existing, { name, file, lockPath }, hasFolder);
    } finally {
      closeSync(existing);
    }
  }
}

function openUnless(code: string, path: string, flags: string): number | undefined {
  try {
    return openSync(path, flags);
  } catch (error) {
    if (errorCode(error) === code) return undefined;
    throw error;
  }
}

/** NFS locks only a file that is open for writing, and another user's can only be read. */
function openExisting(path: string): number | undefined {
  try {
    return openUnless('EACCES', path, 'r+') ?? openSync(path, 'r');
  } catch (error) {
    if (errorCode(error) === 'ENOENT' && !lstatSync(path, { throwIfNoEntry: false })) return undefined;
    throw error;
  }
}

const isAt = (descriptor: number, path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.ino === fstatSync(descriptor).ino;

/** Undefined if it took so long that another writer found the file empty, and removed it. */
function hold(descriptor: number, lockPath: string, hasFolder: boolean): Release | undefined {
  const proof: Proof = hasFolder ? 'folder' : flock(descriptor, []) === 'taken' ? 'kernel' : 'process';
  let isHeld = false;
  try {
    writeFileSync(descriptor, `${process.pid} ${hostname()} ${proof}`);
    isHeld = isAt(descriptor, lockPath);
  } catch (error) {
    rmSync(lockPath, { force: true });
    throw error;
  } finally {
    if (!isHeld || proof !== 'kernel') closeSync(descriptor);
  }
  if (!isHeld) return undefined;
  held.add(lockPath);
  return () => {
    if (!isHeld) return;
    isHeld = false;
    held.delete(lockPath);
    rmSync(lockPath, { force: true });
    if (proof === 'kernel') closeSync(descriptor);
  };
}

/** Node has no flock. The command locks the descriptor that it inherits, and the lock outlasts it. */
function flock(descriptor: number, flags: readonly string[]): 'taken' | 'busy' | 'unavailable' {
  if (process.platform !== 'linux') return 'unavailable';
  const { status, stderr } = spawnSync('flock', [...flags, '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
  });
  if (status === 0) return 'taken';
  return status === 1 && stderr.length === 0 ? 'busy' : 'unavailable';
}

function removeIfStale(
  descriptor: number,
  { name, file, lockPath }: Record<'name' | 'file' | 'lockPath', string>,
  hasFolder: boolean,
): void {
  const writer = /^(\d+) (\S+)(?: (\w+))?\s*$/.exec(readFileSync(descriptor, 'utf8'));
  const { mtimeMs } = fstatSync(descriptor);
  if (!writer && Math.abs(Date.now() - mtimeMs) < UNWRITTEN_MS) return;
  const [, pid = 'unknown', host = hostname(), proof] = (writer ?? []) as (string | undefined)[];
  const refuse = (advice: string): never => {
    throw new Locked(`${name}: process ${pid} on ${host} is writing to it${advice}`);
  };
  if (!isAt(descriptor, lockPath)) return;
  if (held.has(lockPath)) refuse('');

  // Held until the file is removed, so that two who find it stale do not each remove the other's.
  const kernel = proof === 'folder' && hasFolder ? 'taken' : flock(descriptor, ['-n']);
  if (kernel === 'busy') refuse('');
  if (proof === 'folder') {
    if (!hasFolder && isFolderLocked(dirname(file))) refuse(', as the server of its folder');
  } else if (writer && !(proof === 'kernel' && kernel === 'taken')) {
    const isAlive =
      mayBeRunning(Number(pid), mtimeMs) && (proof !== undefined || mayBeWriting(Number(pid), file));
    if (host !== hostname() || isAlive) refuse(`. If that process has ended, delete ${lockPath}`);
  }
  if (isAt(descriptor, lockPath)) rmSync(lockPath, { force: true });
}

function isFolderLocked(folder: string): boolean {
  try {
    lockFolder(folder)();
    return false;
  } catch (error) {
    if (error instanceof Locked) return true;
    throw error;
  }
}
