export type { Ack, Cursor } from '../../src/core/machine.js';
export type { Store, Turn } from '../../src/core/store.js';
export { type StoreCheck, storeChecks } from './checks.js';
export { type StoreOptions, fileStore, learnOnStore } from './learn-on-store.js';
export type { Resumed } from './on-store.js';
