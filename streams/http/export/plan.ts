import { createHash } from 'node:crypto';
import { InputError, quote } from '../../../src/core/input-error.js';
import { nearlySame } from '../../../src/math/vector.js';
import type { ShopEvent } from '../../../src/shop/intake/events.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import { fromMicros } from '../../../src/shop/problem/micros.js';
import type { ShopMarket } from '../../host/market.js';
import { inSlices } from '../../io/steps.js';
import { formatNumber, plainDate } from '../../io/words.js';
import { listed, someOf } from '../../logs/names.js';
import { CurrentPrices } from '../view/current-prices.js';
import { CataloguePlan } from './catalogue.js';
import { type PastExports, covers } from './coverage.js';
import { type Match, matchGoods, matchStores } from './match.js';
import { odditiesIn } from './oddities.js';
import type { ExportOutcome, Preview } from './preview.js';
import type { ExportQuery } from './query.js';
import { type Dated, FileDays, type StatementEvent } from './statements.js';
import { Trial } from './trial.js';
import { datesInWords } from './wording.js';
import type { ReadExport } from './work.js';

/** What adding an export to an open shop would do. */
export interface ExportPlan extends ExportOutcome {
  readonly events: readonly ShopEvent[];
  readonly notes: string[];
}

const PASSED_OVER = {
  known: 'The shop already had sales of DAYS, and does not count them twice.',
  tooOld:
    'The shop lacks these sales, but they are too old to add, being before its start or months late: DAYS. If a wrong date has moved the shop on, take that back first.',
  future: 'Passed over as still to come: DAYS. Check the order of the dates.',
  live: 'Passed over since the till is still sending them: the sales of DAYS.',
};
type PassedOver = keyof typeof PASSED_OVER;

const SET_ASIDE =
  'The shop is set aside, so it keeps its sales but sets no prices. To restart it, press "Try again" in the console, or send its problem again.';

/** A file set against a shop. */
class Planner {
  readonly shop: CurrentPrices;
  readonly matches: readonly Match[];
  readonly stores: readonly (string | undefined)[];
  /** Those that can be taken. */
  readonly days: Dated[] = [];
  readonly passedOver: Record<PassedOver, Set<string>> = {
    known: new Set(),
    tooOld: new Set(),
    future: new Set(),
    live: new Set(),
  };
  /** The time up to which sales can have been made. */
  readonly present: number;
  readonly fileDays: FileDays;

  constructor(
    private readonly tally: Tally,
    private readonly past: PastExports,
    readonly file: ReadExport,
    private readonly query: ExportQuery,
    now: number,
  ) {
    const { calendar, problem, openedAt } = tally.ledger;
    // A shop whose own clock is ahead of the wall is a rehearsal, and has no future.
    this.present = problem.clock === 'events' && openedAt > now ? Infinity : now;
    [this.shop, this.fileDays] = [new CurrentPrices(tally, now), new FileDays(calendar)];
    this.matches = matchGoods(file, this.shop, file.isUnnamed);
    if (this.matches.every(({ good }) => good === undefined) && query.newGoods !== true)
      throw new InputError(
        `the shop has none of the log's goods, which are: ${listed(
          file.goods.map(({ terms }) => terms.name),
          12,
        )}. Its own are: ${listed(
          this.shop.books.goods.map(({ name }) => name),
          12,
        )}. If they are all new, give ?newGoods=1`,
      );
    this.stores = matchStores(file, tally.inbox.stores, query.store);
    for (const day of this.fileDays.byRound(file)) {
      const reason = this.reasonToPassOver(day);
      if (!reason) this.days.push(day);
      else for (const { date, sales } of day.periods) if (sales.length > 0) this.passedOver[reason].add(date);
    }
  }

  /** By the file's good. */
  get taken(): (Match | undefined)[] {
    return this.matches.map((match) =>
      match.good === undefined && this.query.newGoods === false ? undefined : match,
    );
  }

  get gapNote(): string | false {
    const [{ calendar }, { lastSold }] = [this.tally.ledger, this.shop];
    const next = this.days.find(({ round }) => round > lastSold)?.round ?? 0;
    const [first, last] = [lastSold + 1, next - 1].map((round) =>
      plainDate(calendar.write(calendar.startOf(Math.max(1, round)))),
    );
    return (
      lastSold > 0 &&
      next > lastSold + 1 &&
      `Neither the shop nor the file has sales for ${first === last ? first : `${first} to ${last}`}. If you were open, add those too.`
    );
  }

  /** Where the file carries on from the last sale of the shop's history: statements that its sales came before. */
  historyBefore(): StatementEvent[] {
    const [{ historyEnd = NaN }, { ledger, inbox }] = [this.past, this.tally];
    return this.days.flatMap(({ round, store: k, from }): StatementEvent | [] => {
      const [store, sales] = [
        inbox.stores.names.indexOf(this.stores[k] ?? ''),
        [] as StatementEvent['sales'][number][],
      ];
      if (
        !(from > historyEnd) ||
        round !== ledger.calendar.roundOf(historyEnd) ||
        inbox.statements.hasAny(round, store)
      )
        return [];
      ledger.pageOf(round)?.eachSale(store, (key, units, revenue) => {
        if (units > 0)
          sales.push({
            good: inbox.names.labelOf(key).name,
            quantity: fromMicros(units),
            price: revenue / units,
          });
      });
      const time = new Date(historyEnd).toISOString();
      return sales.length > 0 ? { type: 'statement', time, until: time, store: this.stores[k], sales } : [];
    });
  }

  /** A period's context is stamped just after its start, so as to outrank the rest that the export before it ended on. */
  context(names: readonly (string | undefined)[]): ShopEvent[] {
    const { file, fileDays, tally } = this;
    const [earliest, end] = [
      tally.ledger.calendar.startOf(tally.ledger.firstAmendable),
      fileDays.startOf(file.end),
    ];
    const goods = new Map(file.goods.map(({ terms }, k) => [terms.name, names[k]]));
    const latest = new Map<string, ShopEvent>();
    for (const event of end > earliest ? file.context : []) {
      const [time, good] = [fileDays.startOf(event.time), event.good && goods.get(event.good)];
      if ((time > this.present && time < end) || (event.good !== undefined && good === undefined)) continue;
      const stamp = time < end ? Math.max(time, earliest) + 1 : end;
      const store =
        this.stores[
          event.store === undefined
            ? this.stores.length > 1
              ? -1
              : 0
            : (file.stores?.indexOf(event.store) ?? 0)
        ];
      latest.set(JSON.stringify([stamp, event.name, good, store]), {
        ...event,
        good,
        store,
        time: new Date(stamp).toISOString(),
      });
    }
    return [...latest.values()];
  }

  /** The last sales that were not at today's shelf price, where that price already stood and nobody has pinned it. */
  offShelf(): { good: string; store: string | undefined; price: number; shelf: number; time: string }[] {
    const { books, shelves } = this.shop;
    const last = new Map<
      number,
      { round: number; store: string | undefined; good: string; price: number; date: string }
    >();
    for (const { round, store: k, periods } of this.days) {
      const [store, place] = [this.stores[k], books.stores.indexOf(this.stores[k] ?? '')];
      for (const { date, sales } of place < 0 ? [] : periods)
        for (const { good: own, price } of sales) {
          const { good, name } = this.matches[own];
          if (good !== undefined)
            last.set(good * books.stores.length + place, { round, store, good: name, price, date });
        }
    }
    return [...last].flatMap(([line, { round, date, ...sale }]) => {
      const isFree = books.changedIn[line] <= round && !books.pinned[line] && !books.offSale[line];
      const shelf = shelves.prices[line];
      return isFree && !nearlySame([sale.price], [shelf]) ? { ...sale, shelf, time: `${date}T12:00` } : [];
    });
  }

  private reasonToPassOver({ round, store: k, periods }: Dated): PassedOver | undefined {
    const { ledger, inbox } = this.tally;
    const { calendar, firstAmendable } = ledger;
    const store = inbox.stores.names.indexOf(this.stores[k] ?? '');
    if (round < firstAmendable)
      return this.shop.books.rounds.some((each) => each.round === round && each.open[store])
        ? 'known'
        : 'tooOld';
    if (calendar.startOf(round) > this.present) return 'future';
    const isOpen = ledger.pageOf(round)?.openStores.has(store) === true || inbox.till.isOpen(round, store);
    // A day with no rows says only that the store was open, which the reader may have guessed.
    if (isOpen && periods.every(({ sales }) => sales.length === 0)) return 'known';
    // A till that is still sending this round's sales must not be shut out.
    const isExported = inbox.statements.hasAny(round, store) || covers(this.past.exported, round, store);
    return isOpen && !isExported && calendar.startOf(round + 1) > this.present ? 'live' : undefined;
  }
}

function catalogueNotes(
  { newGoods, renamed, costs, retired }: CataloguePlan,
  passedOver: readonly Match[],
): (string | false)[] {
  const uncosted = newGoods.filter(({ cost }) => cost === undefined);
  return [
    newGoods.length > 0 && `New products, which join the shop under its rules: ${someOf(newGoods)}.`,
    uncosted.length > 0 &&
      `The file has no cost for ${someOf(uncosted)}. Until you give one, such a price is not cut, and in a shop that aims at profit it is pinned.`,
    renamed.length > 0 &&
      `Products that take a new name, since their SKU is the same: ${renamed.length}. ${quote(renamed[0].was)} becomes ${quote(renamed[0].name)}.`,
    costs.length > 0 &&
      `Products that take the file's cost: ${costs.length}. That of ${quote(costs[0].name)} goes from ${formatNumber(costs[0].was)} to ${formatNumber(costs[0].cost)}.`,
    retired.length > 0 &&
      `The file has sales of ${someOf(retired.map((name) => ({ name })))}, which you retired. They are kept, but nothing is learned from them.`,
    passedOver.length > 0 && `Passed over, since the shop lacks them: ${someOf(passedOver)}.`,
  ];
}

function shelfNote(
  moved: ReturnType<Planner['offShelf']>,
  isTaken: boolean,
  isConfirming: boolean,
): string | false {
  if (moved.length === 0) return false;
  const [{ good, store, price, shelf }] = moved;
  const outcome = isTaken
    ? "The shelf takes the file's prices."
    : isConfirming
      ? "The list takes the till's price if it was proposed, or once two days running have sold at it."
      : "Their sales count at the file's prices, but the price list stays. If the shelf really differs, set its price.";
  return `Goods that last sold at another price than the list's: ${moved.length}. One is ${quote(good)}${store ? ` in ${store}` : ''}, at ${price} and not ${shelf}. ${outcome}`;
}

export async function exportPlanOf(
  market: ShopMarket,
  past: PastExports,
  file: ReadExport,
  query: ExportQuery,
  now: number,
): Promise<ExportPlan> {
  const { tally } = market.machine;
  const { calendar, problem, round } = tally.ledger;
  const planner = new Planner(tally, past, file, query, now);
  const { shop, matches, stores, days, passedOver, present, fileDays, taken } = planner;
  const [catalogue, trial] = [new CataloguePlan(shop, stores, days), new Trial(tally, query.overlap)];
  catalogue.take(taken, { isLatest: (days.at(-1)?.round ?? 0) >= shop.lastSold, takesCosts: query.costs });
  await inSlices(catalogue.events, (event) => trial.take(event));
  const names = taken.map((match) => (match && trial.has(match.name) ? match.name : undefined));
  const soldAs = names.map((name, k) => name && (matches[k].soldAs ?? name));
  const statementOf = (day: Dated): StatementEvent =>
    fileDays.statementOf(day, stores[day.store], soldAs, file.unit !== calendar.period);
  for (const event of planner.historyBefore()) trial.take(event);
  trial.checkForRepeat(days, statementOf);
  await inSlices(days, (day) =>
    trial.state(
      statementOf(day),
      day.periods.flatMap(({ date, sales }) => (sales.length > 0 ? date : [])),
    ),
  );
  const isNews = trial.dates.size > 0;
  for (const event of isNews ? planner.context(names) : []) trial.take(event);
  const moved = planner.offShelf();
  for (const { good, store, price, time } of query.shelf ? moved : [])
    trial.take({ type: 'price', time, good, store, price });

  const end = fileDays.startOf(file.end);
  const moves = problem.clock === 'events' && query.advance && passedOver.future.size === 0;
  const last = calendar.roundOf(Math.min(end, present));
  const [reached, clock] = [moves ? Math.max(round, last) : round, calendar.write(calendar.startOf(last))];
  // One that moves nothing now may have to, once an earlier batch is taken back.
  const hasClock = reached > round || (moves && trial.events.length > 0);
  const events: ShopEvent[] = hasClock ? [...trial.events, { type: 'clock', time: clock }] : trial.events;

  const { newGoods, newStores, renamed, costs } = catalogue;
  const preview: Preview = { ...trial.totals, newGoods, newStores, renamed, costs };
  const warnings = [
    ...odditiesIn({ shop, matches, stores, days, catalogue, reached }),
    ...trial.refusalNotes,
  ];
  for (const date of trial.knownDates) passedOver.known.add(date);
  const notes = [
    ...warnings,
    trial.note,
    trial.doubtNote,
    planner.gapNote,
    ...Object.entries(passedOver).map(
      ([reason, dates]) =>
        dates.size > 0 && PASSED_OVER[reason as PassedOver].replace('DAYS', datesInWords(dates)),
    ),
    ...catalogueNotes(
      catalogue,
      matches.filter((_, k) => !taken[k]),
    ),
    isNews &&
      end > present &&
      passedOver.future.size === 0 &&
      `This ${calendar.period} is not over. If more is sold, add a later export, or it will pass for a slump.`,
    shelfNote(moved, query.shelf, problem.confirm === true),
    reached > round
      ? `The shop moves on to ${plainDate(clock)}${market.setAside ? '' : ', and works out its prices for then'}.`
      : isNews && !market.setAside && `The learner takes the new sales in when this ${calendar.period} ends.`,
    market.setAside !== undefined && SET_ASIDE,
  ].filter((note) => note !== false);
  const fingerprint = createHash('sha256')
    .update(JSON.stringify([preview, reached > round && reached]))
    .digest('hex')
    .slice(0, 16);
  return { events, preview, warnings, question: trial.question, fingerprint, notes };
}
