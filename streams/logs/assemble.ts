import { InputError } from '../../src/core/input-error.js';
import { SHOP_LIMITS } from '../../src/shop/problem/limits.js';
import type { ControlColumns } from './columns/controls.js';
import { orderReader } from './columns/order-column.js';
import type { Goods } from './goods/identity.js';
import { type LogMarkets, chosenMarkets } from './markets.js';
import { byName, nameKey, tidied } from './names.js';
import type { LogReading } from './reading.js';
import { GONE, type Numbers, READ } from './sieve/verdicts.js';
import { byRow } from './table/partition.js';
import type { TillLog } from './till-log.js';
import type { RowsByPeriod } from './time/calendar.js';

/** All that was understood of a log's rows. */
export interface Understood {
  readonly markets: LogMarkets;
  readonly goods: Goods;
  readonly calendar: RowsByPeriod;
  readonly controls: readonly ControlColumns[];
  /** By set of columns. */
  readonly numbers: readonly Numbers[];
  readonly verdicts: readonly Uint8Array[];
}

const marked = (marks: Uint8Array): number[] => [...marks.keys()].filter((k) => marks[k]);

/** By former number: the place in `order`, or −1. */
function placesIn(order: readonly number[], size: number): Int32Array {
  const places = new Int32Array(size).fill(-1);
  order.forEach((former, place) => (places[former] = place));
  return places;
}

/** Lists the lines, with only those markets, goods and periods in which something was read. */
export function assemble(
  reading: LogReading,
  { markets, goods, calendar, controls, numbers, verdicts }: Understood,
): TillLog {
  const { rows, isWide, layout } = reading;
  const labels = isWide ? layout.sets.map(({ name }) => ({ name, sku: null })) : goods.labels;
  const goodOf = (row: number, set: number): number => (isWide ? set : goods.ids[row]);
  const eachLine = (visit: (row: number, set: number, isRead: boolean) => void): void => {
    for (let k = 0; k < rows.length; k++)
      for (let set = 0; set < verdicts.length; set++)
        if (verdicts[set][rows[k]] !== GONE) visit(rows[k], set, verdicts[set][rows[k]] === READ);
  };

  const [hasMarket, hasGood, hasPeriod] = [markets.size, labels.length, calendar.size].map(
    (size) => new Uint8Array(size),
  );
  let kept = 0;
  eachLine((row, _, isRead) => {
    if (isRead) hasMarket[markets.ids[row]] = 1;
    if (isRead) kept++;
  });
  const omissions = reading.sieve.omissions(kept);
  const sorted = marked(hasMarket).sort((a, b) => byName(markets.names[a], markets.names[b]));
  const marketOrder = chosenMarkets(markets, sorted, reading.options.only);
  const marketAt = placesIn(marketOrder, markets.size);
  eachLine((row, set, isRead) => {
    if (isRead && marketAt[markets.ids[row]] >= 0)
      hasGood[goodOf(row, set)] = hasPeriod[calendar.ids[row]] = 1;
  });
  const [goodOrder, periodOrder] = [marked(hasGood), marked(hasPeriod)];
  if (goodOrder.length > SHOP_LIMITS.goods)
    throw new InputError(
      `it has ${goodOrder.length} goods, and the limit is ${SHOP_LIMITS.goods}; keep some with --where`,
    );
  // A wide log's goods keep the order of its columns.
  if (!isWide)
    goodOrder.sort(
      (a, b) => byName(labels[a].name, labels[b].name) || byName(labels[a].sku ?? '', labels[b].sku ?? ''),
    );
  const [goodAt, periodAt] = [placesIn(goodOrder, labels.length), placesIn(periodOrder, calendar.size)];

  const [rowOf, setOf] = [0, 1].map(() => new Int32Array(rows.length * verdicts.length));
  let count = 0;
  eachLine((row, set) => {
    if (marketAt[markets.ids[row]] < 0 || goodAt[goodOf(row, set)] < 0 || periodAt[calendar.ids[row]] < 0)
      return;
    rowOf[count] = row;
    setOf[count++] = set;
  });
  const places = (place: (row: number, set: number) => number): Int32Array => {
    const all = new Int32Array(count);
    for (let line = 0; line < count; line++) all[line] = place(rowOf[line], setOf[line]);
    return all;
  };
  const gathered = (bySet: readonly Float64Array[]): Float64Array =>
    byRow(count, (line) => bySet[setOf[line]][rowOf[line]]);
  const optional = (pick: (own: Numbers) => Float64Array | undefined): Float64Array | undefined =>
    numbers.every(pick) ? gathered(numbers.flatMap((own) => pick(own) ?? [])) : undefined;
  const [good, period] = [
    places((row, set) => goodAt[goodOf(row, set)]),
    places((row) => periodAt[calendar.ids[row]]),
  ];
  const [quantity, price] = [
    gathered(numbers.map((own) => own.quantity)),
    gathered(numbers.map((own) => own.prices.paid)),
  ];
  for (let line = 0; line < count; line++)
    if (verdicts[setOf[line]][rowOf[line]] !== READ) quantity[line] = price[line] = NaN;

  /** By good: the value of its latest line that has one. */
  const latest = <T>(valueOf: (line: number) => T | undefined): (T | undefined)[] => {
    const [values, when] = [new Array<T | undefined>(goodOrder.length), new Int32Array(goodOrder.length)];
    for (let line = 0; line < count; line++) {
      const value = period[line] >= when[good[line]] ? valueOf(line) : undefined;
      if (value !== undefined) [values[good[line]], when[good[line]]] = [value, period[line]];
    }
    return values;
  };
  const rates = optional((own) => own.tax);
  const taxes = rates ? latest((line) => (rates[line] >= 0 ? rates[line] : undefined)) : [];
  const groupOf = groupReader(reading);
  const groups = groupOf ? latest((line) => groupOf(rowOf[line])) : [];
  const orderOf = orderReader(reading, calendar.ids);
  const origin = calendar.periods[periodOrder[0]].position;
  return {
    markets: marketOrder.map((market) => markets.names[market]),
    goods: goodOrder.map((former, k) => ({ ...labels[former], group: groups[k], tax: taxes[k] ?? 0 })),
    periods: periodOrder.map((k) => ({
      ...calendar.periods[k],
      position: calendar.periods[k].position - origin,
    })),
    unit: calendar.unit,
    lines: {
      count,
      row: places((row) => reading.frame.numbers[row]),
      market: places((row) => marketAt[markets.ids[row]]),
      good,
      period,
      quantity,
      price,
      listPrice: optional((own) => own.prices.list),
      cost: optional((own) => own.cost),
      stock: optional((own) => own.stock),
      order: orderOf && Array.from(rowOf.subarray(0, count), orderOf),
      controls: controls.map(({ name, values, texts }) => ({
        name,
        texts,
        values: gathered(values).map((value) => value || 0),
      })),
    },
    columns: reading.columnNames(),
    rows: reading.count,
    omissions,
    notes: [...reading.notes],
  };
}

/** A row's group, in one spelling. */
function groupReader(reading: LogReading): ((row: number) => string | undefined) | undefined {
  const column = reading.used('group').at(0);
  const spellings = column?.textsAmong(reading.rows).map(tidied).sort().reverse();
  const byKey = new Map(spellings?.map((text) => [nameKey(text), text]));
  return column?.reader((text) => byKey.get(nameKey(text)));
}
