import type { Meaning } from '../meaning/meaning.js';
import { headed, spareOf } from '../meaning/roles.js';
import { columnsOf } from '../meaning/source.js';
import { nameKey, wordsOf } from '../names.js';
import type { Column } from '../table/column.js';
import { membersOf, shareOf } from '../table/partition.js';
import { type Table, without } from '../table/table.js';

const TOTAL_CAUSE = 'a total of other rows';
const SCOPE =
  '(grand|daily|day|day s|weekly|week|monthly|month|overall|running|net|gross|sales|store|shop|order|report|category|page)';
const TOTAL = new RegExp(
  `^(${SCOPE} )*(sub ?)?totals?( ${SCOPE}| (for|of) .*| [\\d ]+)?$|^all (items|products|goods|stores|shops|locations)$|^(sum|summe|gesamt|totaal|totale)$|\\bsub ?total\\b`,
);
const CHARGE = new RegExp(
  `^(${[
    '(\\w+ )?(postage|shipping)( (and )?(packing|packaging|handling))?( (charge|fee|cost)s?)?',
    '((standard|express|local|home|next day) )?(delivery|carriage|freight)( (charge|fee|cost)s?)?',
    '(service|card|credit card|bank|booking|handling|processing|transaction|convenience|payment|amazon|paypal|bag) (charge|fee|surcharge)s?',
    'p p|fees?|surcharge|tips?|(auto )?gratuity|donation|(\\w+ )?commission|(bottle )?deposit|(sales )?tax|vat',
    '(\\d+ )?((e|digital|physical) ?)?gift ?cards?( (sale|top up|reload))?[ \\d]*|(\\w+ )?gift (voucher|certificate)s?[ \\d]*|voucher|store credit',
    '((manual|price|stock|cash|rounding) )?adjustments?|adjust bad debt|(cash )?rounding|((order|staff|manual) )?discounts?|coupon|manual|custom amount',
  ].join('|')})$`,
);
const KIND_OF_LINE = /^(line|lineitem|item|itemization|row|record)(type|kind)$/;
/** A subtotal matches its sum in nearly all of its rows. */
const MATCHING_SHARE = 0.85;

export const mentionsTotal = (text: string): boolean =>
  /\b(totals?|sum|summary|all|overall)\b/.test(wordsOf(text));

/** Leaves out the rows whose words show them to be totals, postage, tips and the like. */
export function withoutCharges(meaning: Meaning): Table {
  let { table } = meaning;
  const goods = [
    ...columnsOf(meaning, 'good', 'sku'),
    ...headed(spareOf(table, meaning.roles), [KIND_OF_LINE]),
  ];
  const drop = (cause: string, columns: readonly Column[], pattern: RegExp): void => {
    for (const shown of columns) {
      const isHit = shown.reader(
        (text) => pattern.test(wordsOf(text)) && !meaning.wanted.get(shown)?.has(nameKey(text)),
      );
      // A log of nothing but deliveries sells deliveries.
      if (!table.rows.every(isHit)) table = without(table, { cause, shown }, isHit);
    }
  };
  drop(TOTAL_CAUSE, [...goods, ...columnsOf(meaning, 'market', 'variant')], TOTAL);
  drop('postage, a fee, a tip, a gift card or an adjustment', goods, CHARGE);
  return table;
}

/** "Drinks total" and "Total Greek Yoghurt" are told apart by whether their quantity is the sum of the rows above. */
export function withoutSubtotals({ table, roles, quantity }: Meaning): Table {
  const shown = roles.good?.at(0);
  if (!shown?.cells.some((cell) => mentionsTotal(String(cell)))) return table;
  const [isHinted, sums] = [shown.reader(mentionsTotal), new Set<number>()];
  let above = 0;
  for (const row of table.rows) {
    if (Math.abs(above - quantity[row]) < 1e-6) sums.add(row);
    above = isHinted(row) ? 0 : above + (quantity[row] || 0);
  }
  const totals = membersOf(shown.classes, table.rows).map(
    (rows) => shareOf(rows, (row) => isHinted(row) && sums.has(row)) >= MATCHING_SHARE,
  );
  return without(table, { cause: TOTAL_CAUSE, shown }, (row) => totals[shown.classes.ids[row]]);
}
