import { nameKey } from '../names.js';
import { isBlank } from './numbers.js';
import { type RowClasses, byRow, regrouped } from './partition.js';
import type { Cell } from './sheet.js';

/** Past this many different cells, a column's repeats are no longer looked for. */
const MOST_REMEMBERED = 200_000;

/** A column as its different cells and each row's place among them, so that a cell is parsed once however often it comes. */
export class Column {
  private knownClasses?: RowClasses;

  /** @param headings Those of the file's columns that it was made from. */
  constructor(
    readonly name: string,
    readonly cells: readonly Cell[],
    readonly codes: Int32Array,
    readonly headings: readonly string[] = [name],
  ) {}

  get isEmpty(): boolean {
    return this.cells.every(isBlank);
  }

  /** Rows by their text, whatever its case and spacing. */
  get classes(): RowClasses {
    return (this.knownClasses ??= regrouped(
      this.codes,
      this.cells.map((cell) => nameKey(String(cell))),
    ));
  }

  text(row: number): string {
    return String(this.cells[this.codes[row]]);
  }

  /** A function of the row that works out `read` once for each different cell. */
  reader<T>(read: (text: string) => T): (row: number) => T {
    const values = this.cells.map((cell) => read(String(cell)));
    return (row) => values[this.codes[row]];
  }

  numbers(parse: (cell: Cell) => number): Float64Array {
    const [values, codes] = [Float64Array.from(this.cells, parse), this.codes];
    return byRow(codes.length, (row) => values[codes[row]]);
  }

  /** The different cells that `rows` have, but for blanks. */
  textsAmong(rows: Int32Array): string[] {
    const seen = new Uint8Array(this.cells.length);
    for (let k = 0; k < rows.length; k++) seen[this.codes[rows[k]]] = 1;
    return this.cells.filter((cell, code) => seen[code] && !isBlank(cell)).map(String);
  }
}

export class ColumnBuilder {
  private readonly cells: Cell[] = [];
  private readonly places = new Map<Cell, number>();
  private codes = new Int32Array(64);
  private latest = -1;

  put(row: number, cell: Cell): void {
    if (row === this.codes.length) {
      const longer = new Int32Array(2 * row);
      longer.set(this.codes);
      this.codes = longer;
    }
    if (this.latest < 0 || cell !== this.cells[this.latest])
      this.latest = this.places.get(cell) ?? this.add(cell);
    this.codes[row] = this.latest;
  }

  build(name: string, rows: number): Column {
    return new Column(name, this.cells, this.codes.slice(0, rows));
  }

  private add(cell: Cell): number {
    // A copy, since a slice would keep the whole chunk of the file that it came from.
    const own = typeof cell === 'string' ? ` ${cell}`.slice(1) : cell;
    if (this.places.size < MOST_REMEMBERED) this.places.set(own, this.cells.length);
    return this.cells.push(own) - 1;
  }
}
