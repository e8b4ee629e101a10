import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, readlinkSync } from 'node:fs';
import { errorCode } from '../../io/text-file.js';

// For locks that the kernel does not hold. Whatever cannot be found out counts for the process.

/** `ps` gives whole seconds, and some file systems round a file's time to two. */
const TIME_SLACK_MS = 3000;

/** Whether the process that had this id at that time still does. Ids are given out again, above all after a restart. */
export function mayBeRunning(pid: number, at: number): boolean {
  if (pid === process.pid || !(pid > 0)) return false;
  try {
    process.kill(pid, 0);
    // On Linux a dead process keeps its number until its parent has waited for it.
    if (existsSync('/proc/self') && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))) return false;
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return false;
  }
  return !(startOf(pid) > at + TIME_SLACK_MS);
}

/** NaN if the system does not say. */
function startOf(pid: number): number {
  const options = { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' } } as const;
  if (process.platform !== 'win32') {
    const { status, stdout } = spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], options);
    return status === 0 ? Date.parse(`${stdout.trim()} UTC`) : NaN;
  }
  const script = `(Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('o')`;
  const { status, stdout } = spawnSync('powershell', ['-NoProfile', '-Command', script], options);
  return status === 0 ? Date.parse(stdout.trim()) : NaN;
}

/** Whether it could be an earlier release at work on this file: one of its commands, or a program with the file open. */
export function mayBeWriting(pid: number, file: string): boolean {
  try {
    const words = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
    if (words.some((word) => /^--(data|journal)\b/.test(word))) return true;
    return readdirSync(`/proc/${pid}/fd`).some((name) => readlinkSync(`/proc/${pid}/fd/${name}`) === file);
  } catch {
    return true;
  }
}
