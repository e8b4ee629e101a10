import { InputError, quote } from '../../src/games/input-error.js';

/** Column names as the user gives them. For a wide log: a pattern such as `PRICE*`, or a list with commas. */
export interface ColumnFlags {
  readonly period?: string;
  readonly market?: string;
  readonly good?: string;
  readonly price?: string;
  readonly quantity?: string;
  readonly cost?: string;
  /** In place of the price. */
  readonly revenue?: string;
  readonly control?: string;
}

/** Where one good's numbers are in a row. A long log has one such set, and names the good in a column. */
export interface GoodColumns {
  readonly name: string;
  readonly price: number;
  readonly quantity: number;
  readonly cost?: number;
  readonly controls: readonly number[];
}

export interface Columns {
  readonly period?: number;
  /** Set where the period is only a week or month of the year. */
  readonly year?: number;
  readonly market?: number;
  readonly good?: number;
  /** Whether the price column holds the row's revenue. */
  readonly priceIsRevenue: boolean;
  readonly goods: readonly GoodColumns[];
}

type Role = Exclude<keyof ColumnFlags, 'control'>;

/** Plain names, surest first. */
const NAMES: Readonly<Record<Role, readonly RegExp[]>> = {
  period: [
    /^((sales?|order|transaction|invoice|business)?date|period|week(ending|starting|start|end|of)date|week(ending|starting|of))$/,
    /^(timestamp|datetime|day|round)$/,
    /^week(no|number)?$/,
    /^month$/,
    /^(t|time)$/,
  ],
  market: [
    /^market(name|id)?$/,
    /^(store|shop|branch|outlet)(name|id|no|number)?$/,
    /^(region|location|site|city)(name|id)?$/,
  ],
  good: [
    /^good(name)?$/,
    /^(product|item|article)(name)?$/,
    /^(sku|upc|ean|(product|item|article)(id|code|no|number))$/,
    /^(name|description|brand|type)$/,
  ],
  price: [/^(unit)?price(perunit|each)?$/, /^(average|avg|mean|selling|sales?|retail|shelf)(unit)?price$/],
  quantity: [
    /^(quantity|qty|units)(sold)?$/,
    /^(sold|(total|sales)?volume|total(quantity|qty|units)|unitsales|salesunits|demand)$/,
  ],
  cost: [/^(unitcost|costperunit|costprice)$/, /^(cost|wholesaleprice)$/],
  revenue: [/^(revenue|turnover|netsales)$/],
};
const WIDE_WORDS = { price: 'price', quantity: 'quantity|qty|units|sold|volume', cost: 'unit.?cost|cost' };

/** Without case, spacing, or a unit in brackets. */
const plain = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[([][^)\]]*[)\]]|[\s_](usd|eur|gbp)\s*$/g, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

interface Found {
  readonly column: number;
  /** What tells this column from the others of its role. */
  readonly label: string;
}

class Header {
  constructor(readonly names: readonly string[]) {}

  refuse(cause: string): never {
    const listed = this.names.filter(Boolean).slice(0, 60).map(quote);
    throw new InputError(`${cause}. The columns are: ${listed.join(', ')}`);
  }

  matching(pattern: RegExp): Found[] {
    return this.names.flatMap((name, column) => {
      const match = pattern.exec(name);
      return match ? { column, label: match.slice(1).join('').trim() } : [];
    });
  }

  /** The columns that one name or pattern picks. */
  named(flag: string, wanted: string): Found[] {
    const escaped = wanted
      .trim()
      .replace(/[.+?^${}()|[\]\\]/g, '\\$&')
      .replaceAll('*', '(.*)');
    const loosely = this.names.flatMap((name, column) =>
      plain(name) !== '' && plain(name) === plain(wanted) ? { column, label: '' } : [],
    );
    const found = [
      this.matching(new RegExp(`^${escaped}$`)),
      this.matching(new RegExp(`^${escaped}$`, 'i')),
      loosely,
    ].find(({ length }) => length > 0);
    if (!found) this.refuse(`--${flag}: no column is named ${quote(wanted)}`);
    if (found.length > 1 && !wanted.includes('*'))
      this.refuse(`--${flag}: ${found.length} columns are named ${quote(wanted)}`);
    const roleWords = new RegExp(`(?<![a-z])(${Object.values(WIDE_WORDS).join('|')})(?![a-z])`, 'gi');
    return found.map(({ column, label }) => ({
      column,
      label: label || this.names[column].replace(roleWords, '').trim(),
    }));
  }

  parts(list: string): string[] {
    return this.names.includes(list) ? [list] : list.split(',');
  }

  guess(role: keyof typeof NAMES, taken: ReadonlySet<number>): Found[] {
    for (const pattern of NAMES[role]) {
      const columns = [...this.names.keys()].filter(
        (column) => !taken.has(column) && pattern.test(plain(this.names[column])),
      );
      if (columns.length > 1)
        this.refuse(
          `${columns.map((k) => quote(this.names[k])).join(' or ')} could be the ${role}; choose with --${role}`,
        );
      if (columns.length === 1) return [{ column: columns[0], label: '' }];
    }
    return [];
  }

  /** Columns such as "price_tea" or "tea price". */
  guessWide(role: keyof typeof WIDE_WORDS): Found[] {
    const words = WIDE_WORDS[role];
    const names = this.matching(
      new RegExp(`^(?:${words})(?:[ _.:-]+(.+)|(\\d+))$|^(.+?)[ _.:-]+(?:${words})$`, 'i'),
    );
    const goods = names.filter(({ label }) => !/^(total|all|average|avg)$/i.test(label));
    return goods.length > 1 ? goods : [];
  }
}

/** Finds each role's columns from the flags, or else from plain names. Otherwise lists the columns and the flag to use. */
export function findColumns(names: readonly string[], flags: ColumnFlags): Columns {
  const header: Header = new Header(names);
  const roles: Role[] = ['price', 'revenue', 'quantity', 'cost', 'period', 'market', 'good'];
  const given = new Map(
    roles.flatMap((role) => {
      const list = flags[role];
      return list === undefined
        ? []
        : [
            [
              role,
              list === 'none' ? [] : header.parts(list).flatMap((part) => header.named(role, part)),
            ] as const,
          ];
    }),
  );
  const controls =
    flags.control === undefined
      ? []
      : header.parts(flags.control).map((part) => header.named('control', part));
  const taken = new Set([...given.values(), ...controls].flat().map(({ column }) => column));
  const find = (role: Role): Found[] => given.get(role) ?? header.guess(role, taken);
  const orWide = (role: keyof typeof WIDE_WORDS): Found[] =>
    given.has(role) || find(role).length > 0 ? find(role) : header.guessWide(role);
  const single = (role: Role): number | undefined => {
    if (find(role).length > 1) header.refuse(`--${role} takes one column`);
    return find(role).at(0)?.column;
  };

  const priceIsRevenue = given.has('revenue') || orWide('price').length === 0;
  const prices = priceIsRevenue ? find('revenue') : orWide('price');
  const quantities =
    prices.length > 1 && !given.has('quantity') ? header.guessWide('quantity') : orWide('quantity');
  const missing = Object.entries({ price: prices, quantity: quantities }).flatMap(([role, found]) =>
    found.length === 0 ? role : [],
  );
  if (missing.length > 0) {
    header.refuse(
      `cannot tell which column is the ${missing.join(' or the ')}; give ${missing.map((role) => `--${role} NAME`).join(' ')} (for a column a good, a pattern such as 'PRICE*' or a list with commas; for a row's total money, --revenue)`,
    );
  }
  const wide = quantities.length > 1;
  const paired = (role: string, found: readonly Found[]): number[] => {
    if (found.length !== quantities.length)
      header.refuse(
        `there are ${found.length} ${role} columns for ${quantities.length} of quantity; choose with --${role} and --quantity`,
      );
    const byLabel = quantities.flatMap(
      ({ label }) => found.find((other) => label !== '' && plain(other.label) === plain(label))?.column ?? [],
    );
    if (byLabel.length === found.length) return byLabel;
    if (wide && !given.has('quantity'))
      header.refuse(
        `cannot pair the ${role} columns with the quantities; give --${role} and --quantity as lists in the same order`,
      );
    return found.map(({ column }) => column);
  };
  const costs = wide ? (given.get('cost') ?? header.guessWide('cost')) : find('cost');
  const [priceColumns, costColumns] = [
    paired('price', prices),
    costs.length > 0 ? paired('cost', costs) : [],
  ];
  const controlColumns = controls.flatMap((found) =>
    wide && found.length === quantities.length
      ? [paired('control', found)]
      : found.map(({ column }) => quantities.map(() => column)),
  );

  const [period, market, good] = [single('period'), single('market'), wide ? undefined : single('good')];
  if (period === undefined && good !== undefined)
    header.refuse('cannot tell which column is the period; give --period NAME');
  const year =
    period !== undefined && /^(week|month)(no|number)?$/.test(plain(names[period]))
      ? names.map(plain).indexOf('year')
      : -1;
  const goods = quantities.map(({ column, label }, i) => ({
    name:
      wide && /\p{L}.|.\p{L}/u.test(label)
        ? label.replace(/^[\s_.:-]+|[\s_.:-]+$/g, '')
        : wide
          ? names[column]
          : 'good',
    price: priceColumns[i],
    quantity: column,
    cost: costColumns.at(i),
    controls: controlColumns.map((columns) => columns[i]),
  }));
  return { period, year: year < 0 ? undefined : year, market, good, priceIsRevenue, goods };
}
