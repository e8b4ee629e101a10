import type { Fields } from '../../../src/core/fields.js';
import { InputError, at, quote } from '../../../src/core/input-error.js';
import { type Condition, type Mapping, isCounted, isInLine, pathsIn } from './mapping-file.js';
import { type Getter, type Scope, getterAt, getterOf } from './values.js';

export interface Mapped {
  readonly market: string;
  readonly event: Fields;
}

type Test = (scope: Scope) => boolean;

function testOf(get: Getter, { is, not }: Condition): Test {
  // 7 is the same as "7", and a missing field the same as null.
  const textOf = (value: unknown): string =>
    typeof value === 'string' ? value : JSON.stringify(value ?? null);
  const [wanted, unwanted] = [is, not].map((values) => values && new Set(values.map(textOf)));
  return (scope) => {
    const found = textOf(get(scope));
    return (wanted?.has(found) ?? true) && !unwanted?.has(found);
  };
}

/** Turns a user's message into our events, by one mapping. It is a pure function of the message and its place. */
export class Mapper {
  readonly usesKey: boolean;
  readonly since: number;
  private readonly messageTests: Test[] = [];
  private readonly lineTests: Test[] = [];
  private readonly getLines?: Getter;
  private readonly getMarket: Getter;
  private readonly getters: readonly (readonly [string, Getter])[];
  private readonly isIdOfLine: boolean;
  /** Give what it reads of a message, other than its id. */
  readonly columns: readonly Getter[];

  constructor(readonly mapping: Mapping) {
    const { each, market, fields, where, since } = mapping;
    const paths = [...[market, ...Object.values(fields)].flatMap(pathsIn), ...Object.keys(where)];
    this.usesKey = paths.some((path) => isInLine(path, '$key'));
    const ofId = 'id' in fields ? pathsIn(fields.id) : [];
    this.columns = paths.flatMap((path) =>
      path.startsWith('$') || ofId.includes(path) ? [] : getterAt(path),
    );
    this.since = since === undefined ? -Infinity : Date.parse(since);
    for (const [path, condition] of Object.entries(where))
      (isInLine(path, each) ? this.lineTests : this.messageTests).push(
        testOf(getterAt(path, each), condition),
      );
    this.getLines = each === undefined ? undefined : getterAt(each);
    this.getMarket = getterOf('market', market, each);
    this.getters = Object.entries(fields).map(([field, source]) => [field, getterOf(field, source, each)]);
    this.isIdOfLine = 'id' in fields && pathsIn(fields.id).some((path) => isInLine(path, each));
  }

  /**
   * All of a message's events, or an `InputError`.
   *
   * @param place Is this message's alone, and so serves as the id of a sale that has none.
   */
  map(scope: Scope, place: string): Mapped[] {
    if (scope.timestamp < this.since || !this.messageTests.every((test) => test(scope))) return [];
    if (!this.getLines) return [this.eventIn(scope, place)];
    const { each = '' } = this.mapping;
    const lines = this.getLines(scope);
    if (!Array.isArray(lines)) throw new InputError(`${each} must be a list, not ${quote(lines)}`);
    return lines.flatMap((line: unknown, k) => {
      const inner = { ...scope, line };
      return this.lineTests.every((test) => test(inner))
        ? at(`${each}[${k}]`, () => this.eventIn(inner, place, k))
        : [];
    });
  }

  private eventIn(scope: Scope, place: string, position?: number): Mapped {
    const event: Record<string, unknown> = { type: this.mapping.type };
    for (const [field, get] of this.getters) event[field] = get(scope);
    if (isCounted(event.type)) {
      const id = event.id as string | undefined;
      const isWhole = position === undefined || (id !== undefined && this.isIdOfLine);
      event.id = isWhole ? (id ?? place) : `${id ?? place}#${position + 1}`;
    }
    const market = this.getMarket(scope);
    if (typeof market !== 'string')
      throw new InputError(`the market's name must be text, not ${quote(market)}`);
    return { market, event };
  }
}
