import type { ShopRound } from '../books.js';
import { roundsKept } from '../problem/limits.js';
import type { Defaults } from '../problem/terms.js';
import type { Calendar } from '../time/calendar.js';
import type { Catalogue } from './catalogue.js';
import { endRound, sharing } from './end-round.js';
import { Page, type SavedPage } from './page.js';
import { BARE, type Shelves, copyOf } from './shelves.js';

/** The shop as a round begins, and the latest rounds before it in which a store was open. */
interface Bookmark {
  round: number;
  shelves: Shelves;
  rounds: ShopRound[];
}

export interface SavedPages {
  readonly settled: Bookmark;
  readonly pages: readonly SavedPage[];
}

/**
 * The pages of the rounds that may still change, and the shop as it stood before them. A late event is written on
 * its own round's page and the pages are read again, so it has just the effect that it would have had on time.
 */
export class Pages {
  private readonly pages = new Map<number, Page>();
  private readonly settled: Bookmark;
  /** How far the pages have been read; undefined once an earlier one has changed. */
  private latest?: Bookmark;
  /** What each page came to, kept so that a round which has not changed stays the same object. */
  private readonly endings = new Map<number, ShopRound>();
  private lastEnding = 0;

  constructor(
    opening: Shelves,
    private readonly catalogue: Catalogue,
    private readonly calendar: Calendar,
    private readonly defaults: () => Defaults,
  ) {
    this.settled = { round: 1, shelves: opening, rounds: [] };
  }

  /** The first round that may still change. */
  get first(): number {
    return this.settled.round;
  }

  /** The latest of those before it in which a store was open. */
  get settledRounds(): readonly ShopRound[] {
    return this.settled.rounds;
  }

  get settledShelves(): Shelves {
    return this.settled.shelves;
  }

  get(round: number): Page | undefined {
    return this.pages.get(round);
  }

  /** The round's page, to be written on. */
  edit(round: number): Page {
    if (this.latest && round < this.latest.round) this.latest = undefined;
    for (; this.lastEnding >= round; this.lastEnding--) this.endings.delete(this.lastEnding);
    let page = this.pages.get(round);
    if (!page) {
      page = new Page(round, this.calendar.startOf(round), this.calendar.startOf(round + 1), this.catalogue);
      this.pages.set(round, page);
    }
    return page;
  }

  /** Has every page read again. */
  reopen(): void {
    this.latest = undefined;
    this.endings.clear();
  }

  settleBefore(round: number): void {
    const { first } = this;
    this.readOn(this.settled, round);
    for (let old = first; old < round; old++) {
      this.pages.delete(old);
      this.endings.delete(old);
    }
    if (this.latest && this.latest.round < round) this.latest = undefined;
  }

  /** The shop as `round` begins. The caller may change the shelves. */
  asOf(round: number): { shelves: Shelves; rounds: ShopRound[] } {
    const { settled, catalogue } = this;
    this.latest ??= {
      ...settled,
      shelves: copyOf(settled.shelves, 0, catalogue),
      rounds: [...settled.rounds],
    };
    this.readOn(this.latest, round);
    const { shelves, rounds } = this.latest;
    return {
      shelves: copyOf(shelves, catalogue.keys.length, catalogue),
      rounds: rounds.slice(-this.mostKept),
    };
  }

  save(): SavedPages {
    return { settled: this.settled, pages: [...this.pages.values()].map((page) => page.save()) };
  }

  load({ settled, pages }: SavedPages): void {
    // An earlier layout lacks some fields.
    const shelves = copyOf({ ...BARE, ...settled.shelves }, 0, this.catalogue);
    Object.assign(this.settled, { round: settled.round, shelves, rounds: [...settled.rounds] });
    for (const page of pages) this.edit(page.round).load(page);
  }

  private get mostKept(): number {
    return roundsKept(this.calendar.period, this.catalogue.lineCount);
  }

  private readOn(mark: Bookmark, until: number): void {
    for (; mark.round < until; mark.round++) {
      const page = this.pages.get(mark.round);
      if (!page) continue;
      // A merged good's sales may be for one that was added later.
      const goods = this.catalogue.names.mergedInto.size > 0 ? this.catalogue.keys.length : page.goodCount;
      if (goods > mark.shelves.goods.length) mark.shelves = copyOf(mark.shelves, goods, this.catalogue);
      const fresh = endRound(
        mark.shelves,
        page,
        this.catalogue,
        this.calendar.placeOf(page.round),
        this.defaults(),
      );
      if (page.openStores.size === 0) continue;
      const ending = this.endings.get(page.round) ?? sharing(fresh, mark.rounds.at(-1));
      if (mark !== this.settled) this.endings.set(page.round, ending);
      this.lastEnding = Math.max(this.lastEnding, page.round);
      mark.rounds.push(ending);
      mark.rounds.splice(0, mark.rounds.length - this.mostKept);
    }
  }
}
