import { Subject } from 'rxjs';
import type { Estimate } from '../../src/core/findings.js';
import { seeded } from '../../src/math/random.js';
import { sum } from '../../src/math/vector.js';
import { learn } from '../../src/problems/learn.js';
import type { ShopEvent } from '../../src/shop/intake/events.js';
import type { ShopAction } from '../../src/shop/ledger/entries.js';
import type { RecipeInput } from '../../src/simulate/shop/recipe.js';
import { simulatedShop } from '../../src/simulate/shop/simulated-shop.js';

export interface Owner {
  /** The share of rises that are declined, each by lot. Every cut is approved. */
  readonly declines: number;
  /** A rise that is not wanted gets no answer, and so may be proposed again. */
  readonly isSilent?: boolean;
}

/** Plays a simulated shop with `confirm`. The true gain is of expected profit, against prices left alone. */
export function ownedShop(
  recipe: RecipeInput,
  seed: number,
  owner: Owner,
): { truth: number; told: Estimate } {
  const [shop, random, events] = [
    simulatedShop(recipe, seed),
    seeded('owner', seed),
    new Subject<ShopEvent>(),
  ];
  const actions: ShopAction[] = [];
  let told: Estimate = { estimate: NaN, low: NaN, high: NaN };
  events.pipe(learn({ ...shop.problem, confirm: true })).subscribe((message) => {
    if (message.type === 'error') throw new Error(message.message);
    if (message.type === 'action') actions.push(message);
    if (message.type === 'result' && message.gain) told = message.gain;
  });
  const profits = shop.leftAlone().profits.map((alone) => {
    for (const { from: time, changes } of actions.splice(0))
      for (const { good, store, price, was } of changes) {
        const isApproved = price < was || random() >= owner.declines;
        if (isApproved) shop.post([{ good, store, price }]);
        if (isApproved || !owner.isSilent)
          events.next({ type: 'price', time, good, store, price: isApproved ? price : was });
      }
    const day = shop.trade();
    for (const event of day.events) events.next(event);
    return day.profit - alone;
  });
  events.complete();
  return { truth: sum(profits), told };
}
