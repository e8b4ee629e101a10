import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll } from 'vitest';

export const MAIN = resolve('dist/cli/main.js');
/** The same command, but quicker to start. */
export const BUNDLED = process.env.BUNDLED_COMMAND ?? MAIN;
/** Node reads these certificates at every start, and no test of the command needs them. */
export const env = () => ({ ...process.env, NODE_EXTRA_CA_CERTS: undefined });

/** Runs the built command under plain node. */
export const cli = (args: string[], input = '') =>
  spawnSync(process.execPath, [BUNDLED, ...args], {
    input,
    env: env(),
    encoding: 'utf8',
    maxBuffer: 1e9,
    timeout: 150_000,
  });

export const jsonLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** A temporary folder for one test file. Gives a path in it, and writes the content if there is any. */
export function scratch(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'watch-and-learn-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name: string, content?: unknown) => {
    const path = join(folder, name);
    if (content === undefined) return path;
    writeFileSync(
      path,
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    return path;
  };
}

/** Plays follower to the command from outside, and gives every message that it sent. */
export async function converse(args: string[], answer: (action, child) => object | undefined) {
  const child = spawn(process.execPath, [BUNDLED, ...args], { env: env() });
  const exit = new Promise((done) => child.on('close', done));
  child.stdin.on('error', () => {});
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const messages = [];
  for await (const line of createInterface({ input: child.stdout })) {
    const message = JSON.parse(line);
    messages.push(message);
    const observation = message.type === 'action' && answer(message, child);
    if (observation) child.stdin.write(`${JSON.stringify({ round: message.round, ...observation })}\n`);
  }
  return { messages, status: await exit, stderr };
}

/** As `scratch`, but inside the clone, where a program can import the package by its name. */
export function scratchInClone() {
  mkdirSync('.cache', { recursive: true });
  return scratch(resolve('.cache'));
}

export const skipsPython = () =>
  spawnSync('python3', ['--version']).status !== 0 && process.env.CI !== 'true';
