import type { Fields } from '../../../src/core/fields.js';
import type { TrailChange } from '../../../src/shop/machine/batches.js';
import { defaultsOf } from '../../../src/shop/problem/defaults.js';
import type { ShopProblem } from '../../../src/shop/problem/problem.js';
import { CENT, isSameValue, isWhole } from '../../../src/shop/problem/terms.js';
import type { StoredBatch, StoredNotice } from '../format/records.js';

const given = (fields: object): [string, unknown][] =>
  Object.entries(fields).filter(([, value]) => value !== undefined);

function fieldsOf(notice: StoredNotice): [string, unknown][] {
  switch (notice.type) {
    case 'good':
      if (isWhole(notice.edit)) return [['added', notice.edit]];
      return [...given(notice.edit), ...(notice.cleared ?? []).map((field): [string, null] => [field, null])];
    case 'price':
      return given({ price: notice.price, pinned: notice.pinned, onSale: notice.onSale });
    case 'promotion':
      return [['promotion', { price: notice.price, first: notice.first, last: notice.last }]];
    case 'stock':
      return [['stock', notice.quantity ?? null]];
    case 'context':
      return [['context', { name: notice.name, value: notice.value }]];
  }
}

/** Each `good` is a key. */
export const changesIn = ({ notices = [], store }: StoredBatch): TrailChange[] => [
  ...notices.flatMap((notice) => {
    const place = { good: notice.good, store: notice.type === 'good' ? undefined : notice.store };
    return fieldsOf(notice).map(([field, value]) => ({ ...place, field, value }));
  }),
  ...(store === undefined ? [] : [{ store, field: 'store', value: store }]),
];

function differences(before: Fields, after: Fields, good?: string): TrailChange[] {
  return [...new Set([...Object.keys(after), ...Object.keys(before)])]
    .filter((field) => field !== 'goods' && !isSameValue(after[field], before[field]))
    .map((field) => ({ good, field, value: after[field] ?? null, was: before[field] }));
}

/** With a rule that its goods share as the shop's own, so that moving it there is no change. */
function asItHolds(stored: Fields): Fields {
  const problem = stored as ShopProblem;
  const { maxStep, endings } = defaultsOf(problem);
  const goods = problem.goods.map((good) => ({
    ...good,
    maxStep: good.maxStep === maxStep ? undefined : good.maxStep,
    endings: isSameValue(good.endings, endings) ? undefined : good.endings,
    tick: good.tick === CENT ? undefined : good.tick,
  }));
  return { ...problem, maxStep, endings, goods };
}

/** From one problem file to the next. */
export function changesBetween(first: Fields, next: Fields): TrailChange[] {
  const [before, after] = [first, next].map(asItHolds);
  const [old, now] = [before, after].map(
    ({ goods }) => new Map((goods as Fields[]).map((good) => [good.sku ?? good.name, good])),
  );
  return [
    ...differences(before, after),
    ...[...now].flatMap(([key, good]) => {
      const [name, was] = [good.name as string, old.get(key)];
      return was ? differences(was, good, name) : { good: name, field: 'added', value: good };
    }),
    ...[...old].flatMap(([key, { name }]) =>
      now.has(key) ? [] : { good: name as string, field: 'retired', value: true },
    ),
  ];
}
