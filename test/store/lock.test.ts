import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { lock, lockFolder, lockInFolder } from '../../streams/store/file/lock.js';
import { mayBeRunning, mayBeWriting } from '../../streams/store/file/processes.js';
import { scratch } from '../support/cli.js';

const file = scratch();
const isLinux = process.platform === 'linux';
const WRITER = `
import { lock } from '${pathToFileURL(resolve('dist/streams/store/file/lock.js'))}';
try { lock(process.argv[1]); console.log('mine'); process.stdin.resume(); } catch (error) { console.log(error.message); }`;

/** Another process that asks for the lock, and keeps it until it is killed. */
async function writer(path, { prefix = [], env = process.env } = {}) {
  const [command, ...args] = [...prefix, process.execPath, '--input-type=module', '-e', WRITER, path];
  const child = spawn(command, args, { env });
  const closed = once(child, 'close');
  const kill = () => (child.kill('SIGKILL'), closed);
  onTestFinished(() => void kill());
  const [said] = await once(child.stdout, 'data');
  return { said: String(said).trim(), kill };
}

/** Gives its id once it runs: until then, Linux shows no command line for it. */
async function bystander(...args) {
  const child = spawn(process.execPath, ['-e', 'process.stdin.resume(); console.log()', '--', ...args]);
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'data');
  return child.pid;
}

it('refuses a second writer in the same process, until the first lets go', () => {
  const release = lock(file('twice'));
  expect(() => lock(file('twice'))).toThrow('is writing to it');
  release();
  expect(existsSync(file('twice.lock'))).toBe(false);
  lock(file('twice'))();
});

it("refuses a second writer of a folder's file too, and frees only its own lock", () => {
  const release = lockInFolder(file('inner'));
  expect(() => lockInFolder(file('inner'))).toThrow(/inner: process \d+ on \S+ is writing to it$/);
  release();
  const again = lockInFolder(file('inner'));
  release();
  expect(existsSync(file('inner.lock'))).toBe(true);
  again();
});

it("leaves another host's lock to its owner, unless the kernel has judged it", () => {
  for (const proof of ['', ' process']) {
    const path = file('abroad.lock', `1 elsewhere${proof}\n`);
    expect(() => lock(file('abroad'))).toThrow(
      `process 1 on elsewhere is writing to it. If that process has ended, delete ${path}`,
    );
  }
});

it('takes a process for running unless it has ended, is this one, or began later', async () => {
  const [running, { pid: ended }, now] = [
    await bystander(),
    spawnSync(process.execPath, ['--version']),
    Date.now(),
  ];
  expect([running, ended, process.pid, 0, NaN].map((pid) => mayBeRunning(pid, now))).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
  expect(mayBeRunning(running, now - 60_000)).toBe(false);
});

it.skipIf(!isLinux)('asks PowerShell when a process began, on Windows', async () => {
  const pid = await bystander();
  const script = `#!/bin/sh\n[ "$*" = "-NoProfile -Command (Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('o')" ] && echo 2026-03-01T12:00:00.0000000Z\n`;
  mkdirSync(file('windows'));
  writeFileSync(file('windows/powershell'), script, { mode: 0o755 });
  vi.stubEnv('PATH', file('windows'));
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => void (platform.mockRestore(), vi.unstubAllEnvs()));
  const began = Date.UTC(2026, 2, 1, 12);
  expect([began - 3001, began - 3000].map((at) => mayBeRunning(pid, at))).toEqual([false, true]);
  expect(mayBeRunning(process.ppid, 0)).toBe(true);
});

it.skipIf(!isLinux)('takes a process that has died unnoticed by its parent for ended', async () => {
  const parent = spawn('sh', ['-c', 'sleep 0.1 & echo $!; exec cat']);
  onTestFinished(() => void parent.kill());
  const pid = Number(await once(parent.stdout, 'data'));
  await vi.waitUntil(() => readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z'), { timeout: 30_000 });
  expect(mayBeRunning(pid, Date.now())).toBe(false);
});

it("takes another user's process for running", () => {
  const kill = vi.spyOn(process, 'kill').mockImplementation(() => {
    throw Object.assign(new Error('kill'), { code: 'EPERM' });
  });
  onTestFinished(() => kill.mockRestore());
  expect(mayBeRunning(2 ** 30, 0)).toBe(true);
});

it('gives a writer two seconds to name itself in its lock file', () => {
  const made = Date.now() - 1700;
  utimesSync(file('nameless.lock', ''), made / 1000, made / 1000);
  lock(file('nameless'))();
  expect(Date.now() - made).toBeGreaterThanOrEqual(1999);
});

it('has one lock for a file and a link to it, and names a folder by itself', () => {
  symlinkSync(file('target', ''), file('link'));
  mkdirSync(file('folder'));
  const releases = [lock(file('target')), lockFolder(file('folder'))];
  expect(() => lock(file('link'))).toThrow(`${file('link')}: process ${process.pid} on`);
  expect(() => lockFolder(file('folder'))).toThrow(`${file('folder')}: process ${process.pid} on`);
  expect(existsSync(file('folder/server.lock'))).toBe(true);
  for (const release of releases) release();
});

it('fails where a lock file can be neither made nor read', () => {
  symlinkSync(file('nowhere'), file('dangling.lock'));
  expect(() => lock(file('dangling'))).toThrow('ENOENT');
  expect(() => lock(file('x'.repeat(252)))).toThrow('ENAMETOOLONG');
});

it('takes over a lock file that a power cut has left full of zeros', () => {
  utimesSync(file('zeros.lock', Buffer.alloc(20)), 0, 0);
  const release = lock(file('zeros'));
  expect(readFileSync(file('zeros.lock'), 'utf8')).toContain(`${process.pid} ${hostname()}`);
  release();
});

it("refuses a journal that its folder's server has open, and no other", async () => {
  mkdirSync(file('data'));
  const releaseFolder = lockFolder(file('data'));
  const release = lockInFolder(file('data/open'));
  expect((await writer(file('data/open'))).said).toContain('as the server of its folder');
  expect((await writer(file('data/stopped'))).said).toBe('mine');
  expect(() => lockInFolder(file('data/stopped'))).toThrow('is writing to it');
  releaseFolder();
  expect((await writer(file('data/open'))).said).toBe('mine');
  release();
});

describe.skipIf(!isLinux)('on Linux', () => {
  it('goes by the kernel, whatever process and host the file names', async () => {
    const path = file('kernel');
    const first = await writer(path);
    writeFileSync(`${path}.lock`, `${process.pid} ${hostname()} kernel`);
    expect(() => lock(path)).toThrow('is writing to it');
    await first.kill();
    writeFileSync(`${path}.lock`, `${await bystander()} another-container kernel`);
    lock(path)();
  });

  const container = [
    'unshare',
    '--user',
    '--map-root-user',
    '--pid',
    '--fork',
    '--kill-child',
    '--mount-proc',
  ];
  const hasContainers = isLinux && spawnSync(container[0], [...container.slice(1), 'true']).status === 0;
  it.skipIf(!hasContainers)(
    'keeps apart two containers, in each of which the writer is process 1',
    async () => {
      const path = file('shared');
      const first = await writer(path, { prefix: container });
      expect((await writer(path, { prefix: container })).said).toContain('process 1 on');
      await first.kill();
      expect((await writer(path, { prefix: container })).said).toBe('mine');
    },
  );

  it('gives a stale lock to just one of many', async () => {
    const path = file('raced');
    await (await writer(path)).kill();
    const all = await Promise.all(Array.from({ length: 6 }, () => writer(path)));
    expect(all.filter(({ said }) => said === 'mine')).toHaveLength(1);
  });

  it("respects an earlier release's writer, and not a process that only has its id", async () => {
    const path = file('old');
    writeFileSync(`${path}.lock`, `${await bystander('--journal', path)} ${hostname()}`);
    expect(() => lock(path)).toThrow('If that process has ended');
    writeFileSync(`${path}.lock`, `${await bystander()} ${hostname()}`);
    lock(path)();
  });

  it('takes a process for a writer by its flags, or by the file that it has open', async () => {
    const path = file('held', '');
    const flags = [['--data=x'], ['--journal'], ['x--data'], ['--database']];
    const pids = await Promise.all(flags.map((args) => bystander(...args)));
    expect(pids.map((pid) => mayBeWriting(pid, path))).toEqual([true, true, false, false]);
    const descriptor = openSync(path, 'r');
    expect([mayBeWriting(process.pid, path), mayBeWriting(2 ** 30, path)]).toEqual([true, true]);
    closeSync(descriptor);
  });

  it('goes by the process where there is no flock, unless that began after the lock was made', async () => {
    mkdirSync(file('bin'));
    symlinkSync(spawnSync('sh', ['-c', 'command -v ps'], { encoding: 'utf8' }).stdout.trim(), file('bin/ps'));
    const [path, bare] = [file('bare'), { env: { PATH: file('bin') } }];
    await writer(path, bare);
    expect(readFileSync(`${path}.lock`, 'utf8')).toMatch(/ process$/);
    expect((await writer(path, bare)).said).toContain('is writing to it');
    const yesterday = new Date(Date.now() - 86_400_000);
    utimesSync(`${path}.lock`, yesterday, yesterday);
    expect((await writer(path, bare)).said).toBe('mine');
  });
});
