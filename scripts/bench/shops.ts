import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { learn } from '../../src/problems/learn.js';
import { simulatedShop } from '../../src/simulate/shop/simulated-shop.js';
import { playShop } from '../../streams/simulation/shop-run.js';
import { type Losses, RECIPES, playRecipe } from '../../test/support/shop-recipes.js';
import type { ChainCost } from './chain-decision.js';
import type { DecisionCost } from './shop-decision.js';
import { milliseconds, table } from './table.js';
import { thompson } from './thompson.js';

const SECOND = 1000;

const listed = (variable: string, otherwise: string): string[] =>
  (process.env[variable] ?? otherwise).split(',');

const both = ({ whole, lastQuarter }: Losses): string => `${whole.toFixed(1)} (${lastQuarter.toFixed(1)})`;

/** RECIPES is a pattern for the names of the recipes, and SEEDS a list with commas. */
export function shops(): void {
  const seeds = listed('SEEDS', '1,2,3');
  const wanted = new RegExp(process.env.RECIPES ?? '');
  const row = table(
    `% of the best possible profit lost over the whole run (and its last quarter); seeds ${seeds.join(', ')}`,
    'Shop',
    'Learner',
    'Doing nothing',
    'Thompson sampling',
  );
  for (const [name, recipe] of Object.entries(RECIPES).filter(([name]) => wanted.test(name))) {
    const { learner, leftAlone } = playRecipe(recipe, seeds);
    row(name, both(learner), both(leftAlone), both(playRecipe(recipe, seeds, thompson).learner));
  }
}

/** Runs a script of this folder in a process of its own, and gives the JSON that it prints. */
function measuredApart(name: string, ...args: string[]): unknown {
  const script = fileURLToPath(new URL(name, import.meta.url));
  return JSON.parse(execFileSync(process.execPath, ['--expose-gc', script, ...args], { encoding: 'utf8' }));
}

/** GOODS lists the sizes of the chain, with commas. */
export function shopSpeed(): void {
  const shop = simulatedShop(RECIPES['long-tail'], 1);
  const runRow = table('A whole run, with the simulation', 'Goods', 'Days', 'Seconds');
  const took = milliseconds(() => playShop(shop, learn(shop.problem)));
  runRow(shop.facts.goods.length, shop.facts.recipe.days, took / SECOND);

  const row = table(
    'One decision for 20 stores, after a year',
    'Goods',
    'Sale events',
    'First decision, s',
    'Slowest live decision, s',
    'Peak memory, MB',
    'Held after, MB',
  );
  for (const goods of listed('GOODS', '500,1000,2000')) {
    const { sales, firstMs, nextMs, peakMegabytes, heldMegabytes } = measuredApart(
      'shop-decision.js',
      goods,
    ) as DecisionCost;
    row(Number(goods), sales, firstMs / SECOND, nextMs / SECOND, peakMegabytes, heldMegabytes);
  }
}

export function chainDecision(): void {
  const [goods, stores] = [20_000, 50];
  const { ms, peakMegabytes } = measuredApart(
    'chain-decision.js',
    String(goods),
    String(stores),
  ) as ChainCost;
  const row = table('One decision in the library', 'Goods', 'Stores', 'Seconds', 'Peak memory, MB');
  row(goods, stores, ms / SECOND, peakMegabytes);
}
