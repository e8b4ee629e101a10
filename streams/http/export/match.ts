import { InputError, quote } from '../../../src/core/input-error.js';
import type { Inbox } from '../../../src/shop/intake/inbox.js';
import { nameKey } from '../../../src/shop/problem/names.js';
import type { UploadedGood, UploadedSales } from '../../logs/shop/upload.js';
import { UnclearLog } from '../../logs/question.js';
import type { CurrentPrices } from '../view/current-prices.js';

/** One of a file's goods in the shop. */
export interface Match extends UploadedGood {
  /** The shop's number for it, unless it is new. */
  readonly good: number | undefined;
  /** What events must call it. */
  readonly name: string;
  /** What its sales must, if that is a good which was merged into this one. */
  readonly soldAs?: string | undefined;
  /** If the file calls a known SKU something that the shop never has. */
  readonly newName?: string | undefined;
}

/** By the file's good. A SKU outranks a name, and a name may differ in case or spacing, or be a former one. */
export function matchGoods({ goods }: UploadedSales, shop: CurrentPrices, isUnnamed: boolean): Match[] {
  const { names, keys } = shop.catalogue;
  const bySpelling = new Map(keys.toReversed().map((key) => [nameKey(names.labelOf(key).name), key]));
  const named = (name: string): string | undefined => names.find({ name }) ?? bySpelling.get(nameKey(name));
  const taken = new Set<string>();
  const freeName = (name: string, sku: string | null): string => {
    let free = name;
    for (let k = 1; named(free) !== undefined || taken.has(nameKey(free)); k++)
      free = `${name} (${k === 1 ? (sku ?? 'new') : k})`;
    taken.add(nameKey(free));
    return free;
  };

  function keyOf({ terms: { name, sku }, logged }: UploadedGood): string | undefined {
    if (isUnnamed && keys.length === 1) return keys[0];
    const spellings = logged.sku === null ? [name] : [`${logged.name} (${logged.sku})`, name, logged.sku];
    const hasOtherSku = (key: string): boolean =>
      (names.labelOf(key).sku ?? logged.sku) !== logged.sku && logged.sku !== null;
    const byName = spellings.flatMap((each) => named(each) ?? []).find((key) => !hasOtherSku(key));
    // Sizes may share a code, of which only one can be the shop's SKU.
    return byName ?? names.find({ sku }) ?? (sku === undefined ? undefined : named(sku));
  }

  return goods.map((uploaded) => {
    const [found, { name, sku }] = [keyOf(uploaded), uploaded.terms];
    if (found === undefined)
      return { ...uploaded, good: undefined, name: freeName(name, uploaded.logged.sku) };
    const key = names.survivorOf(found);
    const [label, own] = [names.labelOf(key), names.labelOf(found).name];
    const isRenamed =
      sku !== undefined &&
      sku === label.sku &&
      named(name) === undefined &&
      !label.name.startsWith(`${name} (`);
    return {
      ...uploaded,
      good: shop.catalogue.numberOf(key),
      name: label.name,
      soldAs: names.find({ name: own }) === found ? own : undefined,
      newName: isRenamed ? freeName(name, sku) : undefined,
    };
  });
}

function askForStore(cause: string, text: string, option: string, names: readonly string[]): never {
  const choices = names.map((name) => ({ label: name, answer: { [option]: name } }));
  const flags = names.slice(0, 3).map((name) => `?${option}=${name}`);
  throw new UnclearLog(`${cause}; give ${flags.join(' or ')}${names.length > 3 ? ', or the like' : ''}`, {
    text,
    choices,
    headings: [],
    rows: [],
  });
}

/** By the file's store: the shop's name for it, which may be new. Undefined for a shop that names none. */
export function matchStores(
  { stores: found }: UploadedSales,
  { names, named, count }: Inbox['stores'],
  chosen: string | undefined,
): (string | undefined)[] {
  if (found && found.length > 1 && (!named || chosen !== undefined))
    askForStore(
      `the file has ${found.length} stores, and is to be the sales of one`,
      'The file has several stores. Which one is this?',
      'only',
      found,
    );
  if (!named && chosen !== undefined)
    throw new InputError(`?store: the shop has no stores, so none is ${quote(chosen)}`);
  if (!named) return [undefined];
  const wanted = chosen === undefined ? found : [chosen];
  if (!wanted && count > 1)
    askForStore(
      `the shop has ${count} stores, and the file names none`,
      'Which store are these sales from?',
      'store',
      names,
    );
  return (wanted ?? names).map(
    (name) =>
      names.find((own) => own === name) ?? names.find((own) => nameKey(own) === nameKey(name)) ?? name,
  );
}
