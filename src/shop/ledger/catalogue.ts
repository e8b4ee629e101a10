import { InputError, quote } from '../../core/input-error.js';
import { checkSize } from '../problem/limits.js';
import type { ShopProblem } from '../problem/problem.js';
import { Stores } from '../problem/stores.js';
import { type Terms, isWhole } from '../problem/terms.js';
import type { LineName } from './entries.js';
import { GoodNames } from './good-names.js';
import type { NoticeOf } from './notices.js';

/** Numbers the goods, in the order in which the ledger first has them, and so the lines. */
export class Catalogue {
  readonly stores: Stores;
  readonly names = new GoodNames();
  /** By good. */
  readonly keys: string[] = [];
  /** By good: the terms with which it was added. */
  readonly firstTerms: Terms[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(problem: ShopProblem) {
    this.stores = new Stores(problem);
    for (const good of problem.goods) {
      this.append(good.name, good);
      this.names.note({ good: good.name, time: -Infinity, edit: good });
    }
  }

  get lineCount(): number {
    return this.keys.length * this.stores.count;
  }

  /** The problem from which a new catalogue would have the same numbers. */
  opening(problem: ShopProblem): ShopProblem {
    const goods = this.keys.map((name, good) => ({ ...this.firstTerms[good], name }));
    return { ...problem, ...(this.stores.named && { stores: this.stores.names }), goods };
  }

  /** Numbers the good if the notice adds it, and notes what it is called. */
  include(notice: NoticeOf<'good'>): void {
    const { good, edit } = notice;
    if (!this.numbers.has(good) && isWhole(edit)) {
      checkSize(this.keys.length + 1, this.stores.count);
      this.append(good, edit);
    }
    if (this.numbers.has(good)) this.names.note(notice);
  }

  has(key: string): boolean {
    return this.numbers.has(key);
  }

  numberOf(key: string): number {
    const good = this.numbers.get(key);
    if (good === undefined) throw new InputError(`good ${quote(key)} is unknown`);
    return good;
  }

  /** For a notice: its good's line in the store, or its lines in all stores if none is named. */
  linesOf({ good, store }: LineName): number[] {
    const first = this.numberOf(good) * this.stores.count;
    return store === undefined
      ? this.stores.names.map((_, k) => first + k)
      : [first + this.stores.numberOf(store)];
  }

  /** The line that `nameOf` has, or once had, this name for. */
  lineNamed({ good, sku, store }: LineName): number {
    return this.linesOf({ good: this.names.find({ name: good, sku }) ?? good, store })[0];
  }

  goodOf(line: number): number {
    return Math.floor(line / this.stores.count);
  }

  /** Where a line's sales count: itself, unless its good was merged into another. */
  survivorOf(line: number): number {
    const { names, keys, stores } = this;
    if (names.mergedInto.size === 0) return line;
    return this.numberOf(names.survivorOf(keys[this.goodOf(line)])) * stores.count + (line % stores.count);
  }

  nameOf(line: number): LineName {
    const { named, names, count } = this.stores;
    const { name: good, sku } = this.names.labelOf(this.keys[this.goodOf(line)]);
    return { good, ...(sku !== undefined && { sku }), ...(named && { store: names[line % count] }) };
  }

  private append(key: string, terms: Terms): void {
    this.numbers.set(key, this.keys.length);
    this.keys.push(key);
    this.firstTerms.push(terms);
  }
}
