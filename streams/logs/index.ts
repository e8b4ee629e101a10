export type { GoodReview, MarketReview } from '../../src/shop/advice/review.js';
export type { LogOptions } from './log-options.js';
export { type ReadLogOptions, type SalesLog, readLog } from './read-log.js';
export type { TillFormat } from './formats/format.js';
export type { LogQuestion } from './log-question.js';
export { UnclearLog } from './question.js';
export type { LogTotals } from './till-log.js';
