import { appendFileSync, readFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { scratch } from '../support/cli.js';
import { feedStored, onJournal } from '../support/journals.js';
import { CAFE, clock } from '../support/shop-events.js';

// As Windows does (nodejs/node 3177).
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const flagsOf = new Map();
  const openSync = (path, flags) => {
    const descriptor = fs.openSync(path, flags);
    flagsOf.set(descriptor, flags);
    return descriptor;
  };
  const ftruncateSync = (descriptor, length) => {
    if (flagsOf.get(descriptor) === 'a') throw Object.assign(new Error('ftruncate'), { code: 'EPERM' });
    fs.ftruncateSync(descriptor, length);
  };
  return { ...fs, openSync, ftruncateSync };
});

const file = scratch();

it('drops a torn line where a descriptor for appending cannot be truncated', () => {
  const path = file('torn.jsonl');
  onJournal(path, CAFE, (shop) => feedStored(shop, [clock(2)]));
  const sound = readFileSync(path, 'utf8');
  appendFileSync(path, '{"type":"bat');
  onJournal(path, CAFE, () => {});
  expect(readFileSync(path, 'utf8')).toBe(sound);
});
