import { existsSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { InputError } from '../../src/games/input-error.js';
import { errorCode } from '../text-file.js';

/** A lock file that is still empty after this long was left by a writer that died making it. */
const UNWRITTEN_MS = 2000;

/**
 * Takes `path`.lock, and returns the function that releases it. The lock names its process, so that one left
 * by a killed writer is taken over at once and not after a time-out.
 */
export function lock(path: string): () => void {
  const lockPath = `${existsSync(path) ? realpathSync(path) : path}.lock`;
  const release = (): void => rmSync(lockPath, { force: true });
  for (;;) {
    try {
      writeFileSync(lockPath, `${process.pid} ${hostname()}`, { flag: 'wx' });
      return release;
    } catch (error) {
      if (errorCode(error) === 'ENOSPC') release();
      if (errorCode(error) !== 'EEXIST') throw error;
    }
    const holder = readFileSync(lockPath, 'utf8');
    if (holder === '' && Math.abs(Date.now() - statSync(lockPath).mtimeMs) < UNWRITTEN_MS) continue;
    const [pid, host] = holder.split(' ');
    if (holder !== '' && (host !== hostname() || isRunning(Number(pid)))) {
      throw new InputError(
        `${path}: process ${pid} on ${host} is writing to it. If that process has ended, delete ${lockPath}`,
      );
    }
    release();
  }
}

function isRunning(pid: number): boolean {
  if (pid === process.pid || !(pid > 0)) return false;
  try {
    process.kill(pid, 0);
    // On Linux a dead process keeps its number until its parent has waited for it.
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
