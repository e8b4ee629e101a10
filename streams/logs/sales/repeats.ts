import { sum } from '../../../src/math/vector.js';
import type { Meaning } from '../meaning/meaning.js';
import { classesBy } from '../meaning/source.js';
import { crossed, membersOf, sizesOf } from '../table/partition.js';
import { type Table, without } from '../table/table.js';

/** Repeats are dropped only if chance would give such a run in fewer logs than this. */
const MOST_CHANCE = 1e-4;

/** One step of FNV-1a, with a shift so that high bits reach the low ones. */
function mixed(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 16777619);
  return product ^ (product >>> 15);
}

/** By row: a hash of all its cells. */
function hashesOf({ columns, numbers }: Table): Int32Array {
  const hashes = new Int32Array(numbers.length);
  for (const { cells, codes } of columns) {
    const own = Int32Array.from(cells, (cell) => {
      const text = String(cell);
      let hash = 2166136261;
      for (let k = 0; k < text.length; k++) hash = mixed(hash, text.charCodeAt(k));
      return hash;
    });
    for (let row = 0; row < hashes.length; row++) hashes[row] = mixed(hashes[row], own[codes[row]]);
  }
  return hashes;
}

/** Exports that overlap hold each row of a run of periods twice. Leaves out the second copies. */
export function withoutRepeats(meaning: Meaning): Table {
  const { table, periods } = meaning;
  const [hashes, markets] = [hashesOf(table), classesBy(meaning, 'market')];
  const marketPeriods = crossed(markets, periods);
  // Rows that all come in pairs cancel out.
  const [odd, sizes] = [new Int32Array(marketPeriods.size), sizesOf(marketPeriods, table.rows)];
  for (const row of table.rows) odd[marketPeriods.ids[row]] ^= hashes[row];
  const isDoubled = (id: number): boolean => sizes[id] > 0 && sizes[id] % 2 === 0 && odd[id] === 0;
  if (!sizes.some((_, id) => isDoubled(id))) return table;
  const groups = membersOf(marketPeriods, table.rows)
    .filter(({ length }) => length > 0)
    .sort(([a], [b]) => markets.ids[a] - markets.ids[b] || periods.ids[a] - periods.ids[b]);

  const runs: number[][][] = [[]];
  // How often a row stands an even number of times elsewhere, by Laplace's rule of succession.
  let [even, all] = [1, 2];
  for (const rows of groups) {
    const alike = new Map<number, number[]>();
    for (const row of rows) if (!alike.get(hashes[row])?.push(row)) alike.set(hashes[row], [row]);
    const kinds = [...alike.values()];
    if (isDoubled(marketPeriods.ids[rows[0]])) kinds.forEach((kind) => runs[runs.length - 1].push(kind));
    else {
      [even, all] = [even + sum(kinds.map(({ length }) => 1 - (length % 2))), all + kinds.length];
      runs.push([]);
    }
  }
  const copies = runs.filter(({ length }) => groups.length * (even / all) ** length <= MOST_CHANCE).flat();
  const repeats = new Set(copies.flatMap((rows) => rows.slice(rows.length / 2)));
  return without(table, { cause: 'a repeat of another row' }, (row) => repeats.has(row));
}
