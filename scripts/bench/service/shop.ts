import { tabulate } from '../../../src/math/vector.js';
import type { ShopProblem } from '../../../src/shop/problem/problem.js';
import { dateOf } from './server.js';

export const PRICE = 2.49;

export const shopOf = (goods: number, stores: number): ShopProblem => ({
  kind: 'shop',
  from: dateOf(0),
  clock: 'events',
  stores: tabulate(stores, (store) => `s${store}`),
  goods: tabulate(goods, (good) => ({ name: `g${good}`, start: PRICE, min: 1, max: 5, unitCost: 1 })),
});
