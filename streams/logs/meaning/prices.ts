import { quote } from '../../../src/core/input-error.js';
import type { Column } from '../table/column.js';
import { TILL_ROUNDING } from '../table/numbers.js';
import { type Discounted, lessDiscounts } from './discounts.js';
import type { Roles } from './roles.js';
import type { Scale } from './scale.js';
import { type Source, numbersIn } from './source.js';

export interface Prices extends Discounted {
  /** The column that `paid` rests on, and whether that holds the row's total. */
  readonly column: Column;
  readonly isTotal: boolean;
  /** By row: the rate of tax, where the takings beside a price show it. */
  readonly tax?: Float64Array;
  /** The columns that were used. */
  readonly roles: Roles;
}

/** Rounded averages and totals agree within this share. */
const ROUNDING = 0.006;
/** Takings that are more often above the price, or usually under this share of it, are something else. */
const TAKINGS = { mostAbove: 0.05, leastShare: 0.3 };
/** Takings that are below the price this often, with no column of discounts, lack its tax. */
const ALWAYS = 0.98;
const HIGHEST_TAX = 0.28;

const slack = (price: number): number => Math.max(TILL_ROUNDING / 2, ROUNDING * price) + 1e-9;

function moneyIn(source: Source, scale: Scale, role: keyof Roles, column: Column): Prices {
  const values = numbersIn(source, column, 'price');
  const isNamed = role === 'revenue' || role === 'gross';
  const isTotal = isNamed || (!source.options.logged?.includes('price') && scale.isTotal(values) === true);
  if (isTotal && !isNamed)
    source.say(`${quote(column.name)} grows in step with the quantity, so it was read as with --revenue.`);
  const roles = { [isTotal ? 'revenue' : 'price']: [column] };
  return { paid: isTotal ? scale.forOne(values) : values, column, isTotal, roles };
}

/** By row: the rate by which its line's takings fall short of the price at the least. */
function taxBetween(
  { say }: Source,
  { rows, lines: { ids, size } }: Scale,
  net: Prices,
  list: Prices,
): Float64Array {
  say(
    `${quote(net.column.name)} is always below ${quote(list.column.name)}. The difference was taken for tax.`,
  );
  const ratios = new Float64Array(size);
  for (const row of rows) ratios[ids[row]] = Math.max(ratios[ids[row]], net.paid[row] / list.paid[row] || 0);
  const rates = ratios.map((ratio) => Number((1 / ratio - 1).toFixed(2)));
  return net.paid.map((_, row) => (rates[ids[row]] <= HIGHEST_TAX ? rates[ids[row]] : 0));
}

/** What was paid, and the price before discounts. Two columns are taken for these only if their numbers agree. */
export function pricesOf(source: Source, scale: Scale): Prices {
  const { roles, options } = source;
  const read = (...wanted: (keyof Roles)[]): Prices[] =>
    wanted.flatMap((role) => (roles[role] ?? []).map((column) => moneyIn(source, scale, role, column)));
  const [unit, nets] = [
    options.revenue && roles.revenue?.length ? read('listPrice') : read('price', 'listPrice'),
    read('netPrice', 'revenue'),
  ];
  const lists = [...unit, ...read('gross')];
  const [stated] = options.revenue && nets.length > 0 ? nets : [...unit, ...nets, ...lists];
  const pairs = [...nets, ...unit].flatMap((net) =>
    lists.flatMap((list) => (net.column === list.column ? [] : { net, list })),
  );
  let isPaid = nets.includes(stated);
  for (const { net, list } of options.logged ? [] : pairs) {
    const share = (test: (paid: number, price: number) => boolean): number =>
      scale.share(net.paid, list.paid, test) ?? 1;
    const isAbove = share((a, b) => a > b + slack(b)) > TAKINGS.mostAbove;
    if (isAbove || share((a, b) => a < TAKINGS.leastShare * b) > 1 / 2) continue;
    const below = share((a, b) => a < b - slack(b));
    isPaid ||= /net/i.test(net.column.name);
    if (below === 0) continue;
    const isTaxed = below > ALWAYS && !roles.discount && !roles.percentOff;
    // A gross or list figure that nobody ever pays is not what is on the shelf.
    if (isTaxed && !(net.isTotal && roles.price?.includes(list.column) && !list.isTotal)) return net;
    const tax = isTaxed ? taxBetween(source, scale, net, list) : undefined;
    const paid = list.paid.map((price, row) => {
      const own = net.paid[row] * (1 + (tax?.[row] ?? 0));
      // A sale price that is blank or 0 is not set, and no units have no takings.
      const isUnset = net.isTotal ? scale.quantity[row] === 0 : !own;
      return isUnset || Math.abs(own - price) <= slack(price) ? price : own;
    });
    return { ...net, paid, tax, list: list.paid, roles: { ...net.roles, listPrice: [list.column] } };
  }
  // A "base price" that is often exceeded is no list price.
  if (roles.listPrice?.includes(stated.column) && nets.length > 0 && !isPaid) return nets[0];
  const { used, ...prices } = lessDiscounts(source, scale, stated.paid, isPaid);
  return { ...stated, ...prices, roles: { ...stated.roles, discount: used } };
}
