import type { ShopSettings } from '../../streams/http/view/types.js';
import { TERMS, asTyped, labelOf } from '../../streams/io/term-words.js';
import { type Specs, type Values, picked } from '../parts/typed.js';

export const CLOCKS = { wall: 'By themselves, as a day ends', events: 'When I add a finished day’s sales' };

export const USUAL: Specs = {
  confirm: { label: labelOf('confirm'), kind: 'flag', hint: 'Without this, the shop runs by itself.' },
  currency: { label: labelOf('currency'), kind: 'text', hint: 'Such as EUR, GBP or JPY.' },
  ...picked(TERMS, 'maxStep', 'endings'),
  levelUp: {
    label: 'Most that prices may rise overall',
    kind: 'share',
    hint: 'Your usual basket, since the start.',
  },
  levelDown: { label: 'Most that prices may fall overall', kind: 'share', below: 100 },
  ...picked(TERMS, 'commission'),
  budget: {
    label: labelOf('budget'),
    kind: 'money',
    hint: 'The most profit that its tests may cost in all.',
  },
};

export const OTHER: Specs = {
  ...picked(TERMS, 'hold', 'tax'),
  maxChanges: { label: labelOf('maxChanges'), kind: 'count', hint: 'In one store.' },
  takings: {
    label: 'Weight on takings',
    kind: 'share',
    below: 101,
    hint: '0 aims at profit, and 100 at takings alone.',
  },
  clock: { label: labelOf('clock'), kind: 'text', choices: CLOCKS },
  ...picked(TERMS, 'allowBelowCost'),
};

export function valuesOf({
  priceLevel,
  objective = 'profit',
  clock = 'wall',
  ...rest
}: ShopSettings): Values {
  return {
    ...rest,
    clock,
    levelUp: priceLevel?.max === undefined ? undefined : asTyped(priceLevel.max - 1),
    levelDown: priceLevel?.min === undefined ? undefined : asTyped(1 - priceLevel.min),
    takings: typeof objective === 'object' ? objective.revenue : Number(objective === 'revenue'),
  };
}

/** What was typed, as changes to the shop's settings. */
export function patchOf(
  { levelUp, levelDown, takings, currency, ...rest }: Values,
  { priceLevel }: ShopSettings,
): Values {
  const bound = (typed: unknown, sign: number, present?: number): number | undefined =>
    typed === undefined ? present : typed === null ? undefined : asTyped(1 + sign * (typed as number));
  const [min, max] = [bound(levelDown, -1, priceLevel?.min), bound(levelUp, 1, priceLevel?.max)];
  return {
    ...rest,
    currency: typeof currency === 'string' ? currency.toUpperCase() : currency,
    ...((levelUp !== undefined || levelDown !== undefined) && {
      priceLevel: (min ?? max) === undefined ? null : { min, max },
    }),
    ...(takings !== undefined && {
      objective: !takings ? 'profit' : takings === 1 ? 'revenue' : { revenue: takings },
    }),
  };
}
