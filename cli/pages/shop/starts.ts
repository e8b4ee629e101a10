import { mean } from '../../../src/math/vector.js';
import type { Books } from '../../../src/shop/books.js';

/** A good's starting price. After a history it may differ by store, and is then a mean of those that the learner prices. */
export function meanStart(books: Books, good: number): number {
  const { goods, stores, controls, offSale, outset } = books;
  const lines = stores.flatMap((_, store) => (controls.includes(store) ? [] : good * stores.length + store));
  const prices = lines.flatMap((line) => (offSale[line] ? [] : books.starts[line]));
  return outset && prices.length > 0 ? Number(mean(prices).toPrecision(6)) : goods[good].start;
}
