import * as z from 'zod';
import { InputError, at, quote } from '../../core/input-error.js';
import { amount, positive } from '../../core/validate.js';
import type { Books } from '../books.js';
import { SHOP_LIMITS } from './limits.js';
import { checkRatios, shortName } from './terms.js';

// The settings that are about more than one price.

const storeList = z.array(shortName).max(SHOP_LIMITS.stores);

const ladder = z.strictObject({
  good: shortName,
  over: shortName,
  min: amount.optional(),
  max: positive.optional(),
});

export const shopWideFields = {
  maxChanges: z.int().min(1).optional().describe('The most changes of price in one store in one round.'),
  ladders: z
    .array(ladder)
    .max(SHOP_LIMITS.ladders)
    .readonly()
    .optional()
    .describe('The price of "good" divided by that of "over" stays from min to max.'),
  zones: z
    .array(storeList.min(1).readonly())
    .max(SHOP_LIMITS.zones)
    .readonly()
    .optional()
    .describe('Lists of stores that share their prices.'),
  controls: storeList.readonly().optional().describe('Stores that keep their prices, for comparison.'),
  objective: z
    .union(
      [z.enum(['profit', 'revenue']), z.strictObject({ revenue: z.number().min(0).max(1) })],
      'must be "profit", "revenue" or {"revenue": a weight from 0 to 1}',
    )
    .optional()
    .describe('What to maximise. A weight is the share of revenue in a blend. Default: profit.'),
  priceLevel: z
    .strictObject({ min: amount.optional(), max: positive.optional() })
    .optional()
    .describe("Each store's usual basket costs from min to max times what it did at the starting prices."),
  budget: amount.optional().describe('The most money that learning may cost.'),
};

/** As much of a shop's problem as these settings need. */
type ShopWide = z.infer<z.ZodObject<typeof shopWideFields>> & {
  readonly goods: readonly { readonly name: string }[];
  readonly stores?: readonly string[];
};

function checkLadders({ ladders = [], goods }: ShopWide): void {
  const names = new Set(goods.map(({ name }) => name));
  ladders.forEach((ladder, i) =>
    at(`ladders[${i}]`, () => {
      for (const field of ['good', 'over'] as const)
        if (!names.has(ladder[field]))
          throw new InputError(`${field} ${quote(ladder[field])} is not in goods`);
      if (ladder.good === ladder.over) throw new InputError(`${quote(ladder.good)} cannot be over itself`);
      checkRatios(ladder);
    }),
  );
}

function checkStoreLists({ stores = [], zones = [], controls = [] }: ShopWide): void {
  const places = new Map<string, string>();
  const claim = (place: string, names: readonly string[]): void => {
    for (const name of names) {
      if (!stores.includes(name)) throw new InputError(`${place}: store ${quote(name)} is not in stores`);
      const first = places.get(name);
      if (first) throw new InputError(`${place}: store ${quote(name)} is already in ${first}`);
      places.set(name, place);
    }
  };
  zones.forEach((zone, i) => claim(`zones[${i}]`, zone));
  claim('controls', controls);
  if (controls.length > 0 && controls.length === stores.length)
    throw new InputError('controls has every store, which leaves none to price');
}

/** A limit that forces prices further than this factor from today's was meant as a percentage. */
const FURTHEST_LEVEL = 2;

function checkLevel(level: { min?: number; max?: number }): void {
  checkRatios(level);
  if ((level.min ?? 1) > FURTHEST_LEVEL || (level.max ?? 1) < 1 / FURTHEST_LEVEL)
    throw new InputError(
      'give multiples of the starting level, such as {"min": 0.95, "max": 1.05} for 5% either way',
    );
}

export function checkShopWide(problem: ShopWide): void {
  checkLadders(problem);
  checkStoreLists(problem);
  const { priceLevel } = problem;
  if (priceLevel) at('priceLevel', () => checkLevel(priceLevel));
}

/** These settings as the books have them: by number, and with their defaults. */
export function shopWideOf(
  { ladders = [], zones = [], controls = [], objective = 'profit', priceLevel, ...problem }: ShopWide,
  numberNamed: (good: string) => number,
  stores: { readonly names: readonly string[]; numberOf(name: string): number },
): Pick<Books, 'zones' | 'controls' | 'ladders' | 'maxChanges' | 'revenueWeight' | 'budget' | 'priceLevel'> {
  const numbered = (names: readonly string[]): number[] =>
    names.map((name) => stores.numberOf(name)).sort((a, b) => a - b);
  const placed = new Set([...zones.flat(), ...controls]);
  const alone = stores.names.filter((name) => !placed.has(name)).map((name) => [name]);
  return {
    zones: [...zones, ...alone].map(numbered).sort(([a], [b]) => a - b),
    controls: numbered(controls),
    ladders: ladders.map(({ good, over, min = 0, max = Infinity }) => ({
      good: numberNamed(good),
      over: numberNamed(over),
      min,
      max,
    })),
    maxChanges: problem.maxChanges ?? Infinity,
    revenueWeight: typeof objective === 'object' ? objective.revenue : Number(objective === 'revenue'),
    budget: problem.budget ?? Infinity,
    ...(priceLevel && { priceLevel: { min: priceLevel.min ?? 0, max: priceLevel.max ?? Infinity } }),
  };
}
