import type { Estimate } from '../../src/core/findings.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import type { Facts } from '../../src/simulate/shop/facts.js';
import { levelReadings } from '../../streams/io/level-words.js';
import { counted, formatNumber } from '../../streams/io/words.js';
import type { Profits } from '../../streams/simulation/shop-outcome.js';
import type { Month, PriceStory, ShopSummary } from '../../streams/simulation/shop-summary.js';
import { WORTH_HAVING, formatChange, formatShare, formatTable, printable } from './format.js';

/** With the rest of the summary, about one screen. */
const PRICES_SHOWN = 15;
/** A share of profit that would print as 0.0%. */
const NEGLIGIBLE = 0.0005;
/** From here on, cents are clutter. */
const LARGE_SUM = 100;
/** A brake that keeps coming on says the same thing each time. */
const WARNINGS_SHOWN = 5;
const MONTH_WIDTH = 8;
const COLUMN_WIDTH = 15;

export const money = (amount: number): string =>
  Math.abs(amount) < LARGE_SUM ? formatNumber(amount) : Math.round(amount).toLocaleString('en-US');

/** Cents always, and finer ticks where there are any. */
export const price = (amount: number): string =>
  amount.toLocaleString('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 6 });

export const moneyRange = ({ low, high }: Estimate): string =>
  `90% interval: ${money(low)} to ${money(high)}`;

/** The best prices keep only the bounds, so under other rules no learner could reach them. */
export function rulesNote({ goods, endings, ladders, zones, controls }: ShopProblem): string[] {
  const ignored = Object.entries({
    endings: endings ?? goods.some((good) => good.endings),
    onlyDown: goods.some((good) => good.onlyDown),
    ladders: ladders?.length,
    zones: zones?.length,
    controls: controls?.length,
  }).flatMap(([field, given]) => (given ? field : []));
  return ignored.length > 0
    ? [`The best prices are free of the problem's ${ignored.join(', ')}, so the learner may not reach them.`]
    : [];
}

const columns = (first: string, ...rest: string[]): string =>
  `  ${first.padEnd(MONTH_WIDTH)}${rest.map((cell) => cell.padStart(COLUMN_WIDTH)).join('')}`;

export function shopHeading(title: string, { goods, stores, recipe }: Facts): string {
  const where = stores.length > 1 ? ` in ${counted(stores.length, 'store')}` : '';
  return [
    printable(title),
    `${counted(goods.length, 'good')}${where}, for ${counted(recipe.days, 'day')}. The learner is not told what shoppers will pay.`,
    'Profits are what the posted prices earn on average, so the luck of the day is left out.',
    '',
    columns('month', 'profit', 'doing nothing', 'difference', 'price changes'),
  ].join('\n');
}

export const monthLine = ({ month, learner, leftAlone, changes }: Month): string =>
  columns(
    new Date(month).toLocaleString('en-US', { month: 'short', year: 'numeric', timeZone: 'UTC' }),
    money(learner),
    money(leftAlone),
    formatChange(leftAlone, learner),
    changes.toLocaleString('en-US'),
  );

const priceRow = ({ good, store, start, final, best }: PriceStory): string[] => [
  store === undefined ? good : `${good}, ${store}`,
  price(start),
  price(final),
  formatChange(start, final),
  price(best),
];

function priceChanges(prices: readonly PriceStory[]): string {
  const move = ({ start, final }: PriceStory): number => Math.abs(final / start - 1);
  const changed = prices.filter((story) => move(story) > 0).sort((a, b) => move(b) - move(a));
  if (changed.length === 0) return 'The learner ends with every price where it began.';
  const rows = changed.slice(0, PRICES_SHOWN).map(priceRow);
  const hidden = changed.length - rows.length;
  return [
    `The learner ends with ${changed.length.toLocaleString('en-US')} of ${counted(prices.length, 'price')} changed:\n`,
    formatTable([['good', 'from', 'to', 'change', 'best price'], ...rows]),
    ...(hidden > 0 ? [`  … and ${counted(hidden, 'smaller change')}; --csv lists every price`] : []),
  ].join('\n');
}

export const profitRows = ({ learner, leftAlone, best }: Profits): string[][] => [
  ['profit doing nothing', money(leftAlone), ''],
  ['profit with the learner', money(learner), formatChange(leftAlone, learner)],
  ['profit at the best prices', money(best), formatChange(leftAlone, best)],
];

function outcome({ learner, leftAlone, best }: Profits): string {
  const [gain, possible, scale] = [learner - leftAlone, best - leftAlone, Math.abs(leftAlone)];
  const room = possible > WORTH_HAVING * scale;
  const excuse = room ? '' : ' There was next to nothing to gain.';
  if (Math.abs(gain) <= NEGLIGIBLE * scale) return `earned about the same as doing nothing.${excuse}`;
  if (gain < 0) return `earned ${money(-gain)} less than doing nothing.${excuse}`;
  const won = room ? `: ${formatShare(gain / possible)} of what the best prices would have added` : '';
  return `earned ${money(gain)} more than doing nothing${won}.`;
}

export const trueOutcome = ({ days, profit, lastQuarter }: ShopSummary): string[] => [
  `Over ${counted(days, 'day')}, tests included, the learner ${outcome(profit)}`,
  ...(lastQuarter.days < days
    ? [`In the last ${counted(lastQuarter.days, 'day')} it ${outcome(lastQuarter)}`]
    : []),
];

function ownGain({ trueGain, result }: ShopSummary): string {
  const { gain, controlGain } = result ?? {};
  const since = gain && gain.since > 1 ? ` since day ${gain.since}` : '';
  return [
    gain
      ? `From the sales alone, it puts its gain${since} at ${money(gain.estimate)} (${moneyRange(gain)}).`
      : 'From the sales alone, it cannot tell what it gained.',
    ...(gain ? levelReadings(gain, money) : []),
    `The true gain${since} is ${money(trueGain)}.`,
    ...(controlGain
      ? [`The control stores put it at ${money(controlGain.estimate)} (${moneyRange(controlGain)}).`]
      : []),
  ].join('\n');
}

function warningLines({ warnings }: ShopSummary): string[] {
  const lines = warnings
    .slice(0, WARNINGS_SHOWN)
    .map(({ round, message }) => `Warning on day ${round}: ${printable(message)}`);
  const hidden = warnings.length - lines.length;
  return hidden > 0 ? [...lines, `… and ${counted(hidden, 'later warning')}; --json lists them all`] : lines;
}

export const shopSummary = (summary: ShopSummary, notes: readonly string[] = []): string =>
  [
    priceChanges(summary.prices),
    formatTable(profitRows(summary.profit)),
    [...trueOutcome(summary), ...notes].join('\n'),
    ownGain(summary),
    warningLines(summary).join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
