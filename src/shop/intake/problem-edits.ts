import { InputError } from '../../core/input-error.js';
import type { GoodNames } from '../ledger/good-names.js';
import type { Notice, NoticeOf } from '../ledger/notices.js';
import type { ShopProblem } from '../problem/problem.js';
import { type Edit, TERM_FIELDS, isSameValue } from '../problem/terms.js';

type Good = ShopProblem['goods'][number];

/** What the recorded rounds and lines refer to. More stores may follow those. */
function identityOf(problem: ShopProblem, storeCount?: number): Record<string, unknown> {
  const { from, period = 'day', timeZone = 'UTC', stores } = problem;
  return { from, period, timeZone, stores: stores?.slice(0, storeCount) };
}

export function checkSameShop(recorded: ShopProblem, given: ShopProblem): void {
  const [before, after] = [identityOf(recorded), identityOf(given, recorded.stores?.length)];
  const changed = Object.keys(before).find(
    (key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]),
  );
  if (changed) throw new InputError(`it records a different problem: "${changed}" has changed`);
}

function noticesFor(old: Good | undefined, now: Good, key: string, time: number): Notice[] {
  const about = { time, good: key };
  const changed = TERM_FIELDS.filter((field) => !isSameValue(now[field], old?.[field]));
  const given = changed.filter((field) => now[field] !== undefined);
  const isRenamed = now.name !== (old?.name ?? key);
  const edit: Edit = {
    ...Object.fromEntries(given.map((field) => [field, now[field]])),
    ...(!old && { retired: false }),
    ...(isRenamed && { name: now.name }),
  };
  const cleared = changed.filter((field) => now[field] === undefined && field !== 'sku');
  const notices: Notice[] =
    changed.length > 0 || isRenamed
      ? [{ type: 'good', ...about, edit, cleared: cleared as NoticeOf<'good'>['cleared'] }]
      : [];
  if (now.stock !== undefined && now.stock !== old?.stock)
    notices.push({ type: 'stock', ...about, quantity: now.stock });
  return notices;
}

/** What changed between two problem files, as notices. What events have changed and the file has not, stays. */
export function editsBetween(
  before: ShopProblem,
  after: ShopProblem,
  names: GoodNames,
  timeFor: (key: string) => number,
): Notice[] {
  const old = new Map(before.goods.map((good) => [names.find(good) ?? good.name, good]));
  // A name that the file gives to a new SKU may be that of a good which it renames.
  const coded = new Set(after.goods.map(({ sku }) => names.find({ sku })));
  const keyOf = ({ name, sku }: Good): string => {
    const named = names.find({ name });
    return (
      names.find({ sku }) ?? (named === undefined || coded.has(named) ? names.newKey({ name, sku }) : named)
    );
  };
  const kept = new Map(after.goods.map((good) => [keyOf(good), good]));
  return [
    ...[...kept].flatMap(([key, good]) => noticesFor(old.get(key), good, key, timeFor(key))),
    ...[...old.keys()]
      .filter((key) => !kept.has(key))
      .map((good): Notice => ({ type: 'good', time: timeFor(good), good, edit: { retired: true } })),
  ];
}
