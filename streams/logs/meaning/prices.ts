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
/** Takings are seldom above the price, unless they have tax on top, and are not usually under this share of it. */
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

/** By row: the rate by which its line's takings fall short of the price, if most fall short by just that. */
function taxBetween({ say }: Source, scale: Scale, net: Prices, list: Prices): Float64Array | undefined {
  const { ids, size } = scale.lines;
  const ratios = new Float64Array(size);
  for (const row of scale.rows)
    ratios[ids[row]] = Math.max(ratios[ids[row]], net.paid[row] / list.paid[row] || 0);
  const rates = net.paid.map((_, row) => Math.round(100 / ratios[ids[row]] - 100) / 100);
  const taxed = net.paid.map((paid, row) => (rates[row] <= HIGHEST_TAX ? paid * (1 + rates[row]) : paid));
  if (!((scale.share(taxed, list.paid, (a, b) => Math.abs(a - b) <= 2 * slack(b)) ?? 0) > 1 / 2))
    return undefined;
  say(
    `${quote(net.column.name)} is a steady share below ${quote(list.column.name)}. That was taken for tax.`,
  );
  return rates.map((rate) => (rate <= HIGHEST_TAX ? rate : 0));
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
    if (share((a, b) => a < TAKINGS.leastShare * b) > 1 / 2) continue;
    const [above, below] = [share((a, b) => a > b + slack(b)), share((a, b) => a < b - slack(b))];
    // Takings that are often on both sides of a price show that it is only a catalogue's.
    if (
      above > TAKINGS.mostAbove &&
      nets.includes(net) &&
      (below > TAKINGS.mostAbove || roles.listPrice?.includes(stated.column))
    )
      return net;
    if (above > TAKINGS.mostAbove) continue;
    isPaid ||= /net/i.test(net.column.name);
    if (below === 0) continue;
    const isTaxed =
      below > ALWAYS &&
      !roles.discount &&
      !roles.percentOff &&
      (net.isTotal || scale.sample.every((row) => net.paid[row] > 0));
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
  const { used, ...prices } = lessDiscounts(source, scale, stated.paid, isPaid);
  return { ...stated, ...prices, roles: { ...stated.roles, discount: used } };
}
