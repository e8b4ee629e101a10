import type { Temporal } from 'temporal-polyfill';
import { type Random, seeded, uniform } from '../../math/random.js';
import type { CatalogueGood } from './catalogue.js';
import { factor, wander } from './draws.js';

/** What a trouble is drawn for. Days count from 0. A longer run begins as a shorter one does. */
export interface ShopSetup {
  readonly seed: number | string;
  readonly dates: readonly Temporal.PlainDate[];
  readonly goods: readonly CatalogueGood[];
  readonly groups: readonly (readonly number[])[];
  /** By good: the number of its group. */
  readonly groupOf: readonly number[];
}

/** Something that moves sales whatever the prices are. */
export interface Influence {
  /** Multiplies a good's demand in every store. */
  factor(day: number, good: number): number;
  /** The context that the shop reports that morning. */
  report?(day: number): { name: string; value: number | string; good?: number }[];
}

/** From Monday: how far each day is from the mean. They add up to 0. */
const WEEK = [-0.14, -0.2, -0.1, 0, 0.24, 0.36, -0.16];
/** Milk sells every day, and wine at the weekend. */
const GROUP_STRENGTH = [0.4, 1.6] as const;

/** factor = 1 + strength_group · week[weekday]. */
export function weekdays({ seed, dates, groups, groupOf }: ShopSetup): Influence {
  const random = seeded(seed, 'weekdays');
  const strengths = groups.map(() => uniform(random, ...GROUP_STRENGTH));
  const swings = dates.map(({ dayOfWeek }) => WEEK[dayOfWeek - 1]);
  return { factor: (day, good) => 1 + strengths[groupOf[good]] * swings[day] };
}

/** From hardly seasonal to selling twice as much in the best month as in the worst. */
const SWING = [0.05, 0.35] as const;

/** 1 on the day when the share `peak` of the year has passed, and −1 half a year later. */
export const yearlyWave = ({ dayOfYear, daysInYear }: Temporal.PlainDate, peak: number): number =>
  Math.cos(2 * Math.PI * (dayOfYear / daysInYear - peak));

/** factor = exp(swing_group · wave), and each group peaks at its own time of year. */
export function seasonalSwing({ seed, dates, groups, groupOf }: ShopSetup): Influence {
  const random = seeded(seed, 'season');
  const factors = groups.map(() => {
    const [swing, peak] = [uniform(random, ...SWING), random()];
    return dates.map((date) => Math.exp(swing * yearlyWave(date, peak)));
  });
  return { factor: (day, good) => factors[groupOf[good]][day] };
}

/** A temperate climate in °C: warmest in late July, with warm and cold spells of a few days. */
const MEAN_TEMPERATURE = 12;
const SUMMER_WARMTH = 7;
const WARMEST = 0.56;
const WEATHER_SD = 3.5;
const WEATHER_DAYS = 4;
/** At the most, a group sells half as much again on a hot day as on a mild one, or the reverse. */
const MOST_EFFECT = 0.4;
/** Degrees from the mean at which the effect begins to level off. */
const SATURATION = 10;

/** factor = exp(effect_group · tanh((temperature − 12) / 10)). The temperature is reported every day. */
export function weather({ seed, dates, groups, groupOf }: ShopSetup): Influence {
  const spells = wander(seeded(seed, 'weather'), dates.length, WEATHER_SD, WEATHER_DAYS);
  const degrees = dates.map((date, day) =>
    Math.round(MEAN_TEMPERATURE + SUMMER_WARMTH * yearlyWave(date, WARMEST) + spells[day]),
  );
  const random = seeded(seed, 'weather effects');
  const effects = groups.map(() => uniform(random, -MOST_EFFECT, MOST_EFFECT));
  return {
    factor: (day, good) =>
      Math.exp(effects[groupOf[good]] * Math.tanh((degrees[day] - MEAN_TEMPERATURE) / SATURATION)),
    report: (day) => [{ name: 'temperature', value: degrees[day] }],
  };
}

/** A good's popularity moves by about a tenth in a month, and comes back over several. */
const POPULARITY_SD = 0.2;
const PERSISTENCE_DAYS = 150;

/** factor = exp(popularity), which wanders for each good by itself. Nobody reports it. */
export function drift({ seed, dates, goods }: ShopSetup): Influence {
  const paths = goods.map((_, good) =>
    wander(seeded(seed, 'drift', good), dates.length, POPULARITY_SD, PERSISTENCE_DAYS),
  );
  return { factor: (day, good) => Math.exp(paths[good][day]) };
}

/** About as long as a price test, which is what makes a spell easy to mistake for its result. */
const MEAN_SPELL_DAYS = 12;
const MEAN_DAYS_BETWEEN_SPELLS = 45;
const SIZE_SD = 0.25;

/** Now and then a whole group sells more or less for a while, as in a rival's sale. Nobody reports it. */
export function spells({ seed, dates, groups, groupOf }: ShopSetup): Influence {
  const factors = groups.map((_, group) => {
    const random = seeded(seed, 'spells', group);
    let size = 1;
    return dates.map(() => {
      if (size !== 1) size = random() < 1 / MEAN_SPELL_DAYS ? 1 : size;
      else if (random() < 1 / MEAN_DAYS_BETWEEN_SPELLS) size = factor(random, SIZE_SD);
      return size;
    });
  });
  return { factor: (day, good) => factors[groupOf[good]][day] };
}

/** Busy and quiet days, which move all of a store's goods together. */
const FOOTFALL_SD = 0.07;
const MEAN_DAYS_BETWEEN_CLOSURES = 25;

/** By day: what multiplies all demand in a store. It is 0 when the store is closed, which nobody reports. */
export function footfall({ seed, dates }: ShopSetup, store: number, closedDays: boolean): number[] {
  const random = seeded(seed, 'footfall', store);
  return dates.map(() => {
    const closed = random() < 1 / MEAN_DAYS_BETWEEN_CLOSURES;
    const busy = factor(random, FOOTFALL_SD);
    return closedDays && closed ? 0 : busy;
  });
}

const NONE = { name: 'none', lift: 0 };
/** Ways to draw the eye. None of them changes the price. */
const KINDS = [
  { name: 'leaflet', lift: 0.3 },
  { name: 'window', lift: 0.5 },
  { name: 'aisle end', lift: 0.9 },
];
/** So a good is promoted about three times a year, for a little over a week. */
const MEAN_DAYS_BETWEEN_PROMOTIONS = 110;
const MEAN_PROMOTION_DAYS = 9;
/** How much goods differ in what a promotion does for them. */
const RESPONSE_SD = 0.3;

function campaigns(random: Random, days: readonly unknown[]): (typeof NONE)[] {
  let current = NONE;
  return days.map(() => {
    if (current !== NONE) current = random() < 1 / MEAN_PROMOTION_DAYS ? NONE : current;
    else if (random() < 1 / MEAN_DAYS_BETWEEN_PROMOTIONS)
      current = KINDS[Math.floor(random() * KINDS.length)];
    return current;
  });
}

/** factor = 1 + response_good · lift_kind. The kind is reported as text when it begins, and "none" at its end. */
export function promotions({ seed, dates, goods }: ShopSetup): Influence {
  const plans = goods.map((_, good) => {
    const random = seeded(seed, 'promotions', good);
    return { response: factor(random, RESPONSE_SD), kinds: campaigns(random, dates) };
  });
  return {
    factor: (day, good) => 1 + plans[good].response * plans[good].kinds[day].lift,
    report: (day) =>
      plans.flatMap(({ kinds }, good) =>
        kinds[day] === (day > 0 ? kinds[day - 1] : NONE)
          ? []
          : { name: 'promotion', value: kinds[day].name, good },
      ),
  };
}

/** In logs, and days of persistence. A seaside shop's best month is three times its worst, and its goods do not keep step. */
const WILD = { shop: [0.45, 45], group: [0.25, 20], good: [0.15, 7] } as const;

/** factor = exp(the shop's swing + the group's + the good's), each of which wanders. Nobody reports them. */
export function wildSeasons({ seed, dates, goods, groups, groupOf }: ShopSetup): Influence {
  const swingOf = (scope: keyof typeof WILD, k: number): Float64Array =>
    wander(seeded(seed, 'wild', scope, k), dates.length, WILD[scope][0], WILD[scope][1]);
  const [shop, byGroup] = [swingOf('shop', 0), groups.map((_, k) => swingOf('group', k))];
  const byGood = goods.map((_, k) => swingOf('good', k));
  return { factor: (day, good) => Math.exp(shop[day] + byGroup[groupOf[good]][day] + byGood[good][day]) };
}
