import { InputError, at, quote } from '../../core/input-error.js';
import { GoodNames, type SavedNames } from '../ledger/good-names.js';
import { type Notice, type NoticeOf, compareNotices, edited } from '../ledger/notices.js';
import { type ShopDefaults, defaultsOf } from '../problem/defaults.js';
import { MOST_CONTEXT_NAMES, MOST_EDITS, checkSize } from '../problem/limits.js';
import { nameKey } from '../problem/names.js';
import { type ShopProblem, storesOf } from '../problem/problem.js';
import {
  REQUIRED_TERMS,
  type Terms,
  checkBounds,
  checkSellBy,
  checkStart,
  isWhole,
} from '../problem/terms.js';
import type { Calendar } from '../time/calendar.js';

type GoodNotice = NoticeOf<'good'>;

/** An edit, and the terms that it leaves. */
interface Version {
  readonly notice: GoodNotice;
  readonly terms: Terms;
}

interface Life {
  /** When it was first added. */
  since: number;
  firstRound: number;
  /** Its terms before any of `versions`; undefined if the first of those adds it. */
  base: Terms | undefined;
  /** Those that a late edit may still come before, in order of time. */
  readonly versions: Version[];
}

export interface SavedRoster {
  readonly lives: ReadonlyMap<string, Life>;
  readonly contextNames: ReadonlySet<string>;
  /** An earlier layout lacks them. */
  readonly names?: SavedNames;
}

function versionAfter(terms: Terms | undefined, notice: GoodNotice): Version {
  const { edit } = notice;
  if (terms) return { notice, terms: edited(terms, notice) };
  if (isWhole(edit)) return { notice, terms: edit };
  const missing = REQUIRED_TERMS.filter((field) => edit[field] === undefined);
  throw new InputError(
    `name ${quote(notice.good)} is unknown at that time; to add it, give ${missing.join(', ')}`,
  );
}

/** Where an edit goes among a good's versions, and the versions from there on. */
function revised(life: Life | undefined, notice: GoodNotice): { place: number; versions: Version[] } {
  const known = life?.versions ?? [];
  const place = known.findLastIndex((version) => compareNotices(version.notice, notice) <= 0) + 1;
  const versions = [versionAfter(place > 0 ? known[place - 1].terms : life?.base, notice)];
  for (const later of known.slice(place))
    versions.push(versionAfter(versions[versions.length - 1].terms, later.notice));
  return { place, versions };
}

/** Every good, by its key, and every context name heard of, in force or not yet, so that an event can be judged as it arrives. */
export class Roster {
  /** The shop's, by which edits are judged. */
  defaults: ShopDefaults;
  readonly names = new GoodNames();
  /** The keys of the goods that have had each name, however it was spelt. It is made when first needed. */
  private spellings?: Map<string, string[]>;
  private readonly lives = new Map<string, Life>();
  private readonly contextNames = new Set<string>();
  private readonly storeCount: number;

  constructor(
    private readonly opening: ShopProblem,
    private readonly calendar: Calendar,
  ) {
    this.defaults = defaultsOf(opening);
    this.storeCount = storesOf(opening).length;
    for (const good of opening.goods) {
      this.lives.set(good.name, { since: -Infinity, firstRound: 1, base: good, versions: [] });
      this.names.note({ good: good.name, time: -Infinity, edit: good });
    }
  }

  get size(): number {
    return this.lives.size;
  }

  /** One on which to try edits. */
  copy(): Roster {
    const copy = new Roster(this.opening, this.calendar);
    copy.defaults = this.defaults;
    copy.load(this.save());
    return copy;
  }

  save(): SavedRoster {
    return { lives: this.lives, contextNames: this.contextNames, names: this.names.save() };
  }

  load({ lives, contextNames, names }: SavedRoster): void {
    if (names) this.names.load(names);
    else for (const good of lives.keys()) this.names.note({ good, time: -Infinity, edit: {} });
    for (const [name, life] of lives) this.lives.set(name, { ...life, versions: [...life.versions] });
    for (const name of contextNames) this.contextNames.add(name);
  }

  isAddedBy(good: string, time: number): boolean {
    return (this.lives.get(good)?.since ?? Infinity) <= time;
  }

  /** The time of the good's last edit before `end`. */
  lastEditBefore(good: string, end: number): number {
    return (
      this.lives.get(good)?.versions.findLast(({ notice }) => notice.time < end)?.notice.time ?? -Infinity
    );
  }

  isKnownIn(good: string, round: number): boolean {
    return round >= (this.lives.get(good)?.firstRound ?? Infinity);
  }

  checkKnown(good: string, round: number): void {
    const life = this.lives.get(good);
    if (!life) throw new InputError(`good ${quote(good)} is unknown; a "good" event adds one`);
    if (round < life.firstRound)
      throw new InputError(`good ${quote(good)} is not added until ${this.calendar.write(life.since)}`);
  }

  check(notice: Notice): void {
    if (notice.type === 'good') this.checkEdit(notice);
    else if (notice.good !== undefined) this.checkKnown(notice.good, this.calendar.roundOf(notice.time));
    const isNewName = notice.type === 'context' && !this.contextNames.has(notice.name);
    if (isNewName && this.contextNames.size >= MOST_CONTEXT_NAMES)
      throw new InputError(
        `name ${quote(notice.name)} is new, and a shop may have ${MOST_CONTEXT_NAMES} kinds of context`,
      );
  }

  /** No export could tell two goods apart whose names differ only in case or spacing. A problem file may have them. */
  checkSpelling(notice: Notice): void {
    if (notice.type !== 'good') return;
    const now = this.lives.has(notice.good) ? this.names.labelOf(notice.good).name : undefined;
    const name = notice.edit.name ?? now ?? notice.good;
    if (name === now) return;
    if (!this.spellings) {
      this.spellings = new Map();
      for (const key of this.lives.keys()) this.noteSpelling(key);
    }
    for (const key of this.spellings.get(nameKey(name)) ?? []) {
      const other = this.names.labelOf(key).name;
      if (this.names.survivorOf(key) !== notice.good && nameKey(other) === nameKey(name))
        throw new InputError(
          `name ${quote(name)} is too like ${quote(other)}, which the shop has. Use that one, or choose another name`,
        );
    }
  }

  /** New defaults must also suit the goods that events have added or edited. */
  checkAll(): void {
    for (const [name, { base, versions }] of this.lives) {
      const terms = versions.at(-1)?.terms ?? base;
      if (terms) at(`good ${quote(name)}`, () => checkBounds(terms, this.defaults));
    }
  }

  add(notice: Notice): void {
    if (notice.type === 'context') this.contextNames.add(notice.name);
    if (notice.type !== 'good') return;
    const life = this.lives.get(notice.good) ?? {
      since: Infinity,
      firstRound: 1,
      base: undefined,
      versions: [],
    };
    const { place, versions } = revised(life, notice);
    // After `load`, it hears again of the edits that were waiting.
    if (place > 0 && compareNotices(life.versions[place - 1].notice, notice) === 0) return;
    life.versions.splice(place, Infinity, ...versions);
    life.since = Math.min(life.since, notice.time);
    life.firstRound = this.calendar.roundOf(life.since);
    this.lives.set(notice.good, life);
    this.names.note(notice);
    this.noteSpelling(notice.good);
  }

  /** No edit can come any more from before this round. */
  settleBefore(round: number): void {
    for (const life of this.lives.values()) {
      while (life.versions.length > 0 && this.calendar.roundOf(life.versions[0].notice.time) < round)
        life.base = life.versions.shift()?.terms;
    }
  }

  private noteSpelling(key: string): void {
    const spelling = this.spellings && nameKey(this.names.labelOf(key).name);
    if (spelling !== undefined)
      this.spellings?.set(spelling, [...new Set([...(this.spellings.get(spelling) ?? []), key])]);
  }

  private checkLabel({ good, time, edit }: GoodNotice): void {
    const { names } = this;
    for (const field of ['name', 'sku'] as const) {
      const other = names.find({ [field]: edit[field] });
      if (
        other !== undefined &&
        names.survivorOf(other) !== good &&
        names.labelOf(other)[field] === edit[field]
      )
        throw new InputError(
          `${field} ${quote(edit[field])} is that of another good, ${quote(names.labelOf(other).name)}`,
        );
    }
    if (edit.mergedInto !== undefined && !this.isAddedBy(edit.mergedInto, time))
      throw new InputError(`mergeInto ${quote(edit.mergedInto)} is unknown at that time`);
  }

  private checkEdit(notice: GoodNotice): void {
    this.checkLabel(notice);
    const life = this.lives.get(notice.good);
    const [own, ...later] = revised(life, notice).versions;
    if (!life) at(`name ${quote(notice.good)} is new`, () => checkSize(this.lives.size + 1, this.storeCount));
    checkBounds(own.terms, this.defaults);
    checkSellBy(notice.edit, this.calendar);
    if (notice.edit.start !== undefined) checkStart(own.terms);
    at('with a later edit', () => later.forEach(({ terms }) => checkBounds(terms, this.defaults)));
    if (life && life.versions.length >= MOST_EDITS)
      throw new InputError(
        `name ${quote(notice.good)} has ${MOST_EDITS} early or recent edits, which is the limit`,
      );
  }
}
