import { type Steps, runInSlices } from '../../io/steps.js';
import { isMark } from '../../store/file/checkpoint-file.js';
import { bytesAt, withFile } from '../../store/file/disk.js';
import { CHUNK_BYTES, fileLines, lineNumberAt } from '../../store/file/file-lines.js';
import type { FileStore } from '../../store/file/file-store.js';
import { isSumRight, readLine } from '../../store/format/lines.js';
import type { StoredRun } from '../../store/stored-run.js';
import { httpError } from '../errors.js';

const ACTION = /^\{"type":"action","round":(\d+)/;
const RETRACTION = /^\{"type":"retraction".*?"since":(\d+)/;
const FOLDED = /^\{"type":"folded","from":(\d+)/;

interface Place {
  readonly number: number;
  readonly round: number;
  readonly start: number;
  readonly end: number;
}

export interface RecordedAction {
  readonly round: number;
  readonly text: string;
}

/** How far one version of the file has been searched. */
interface Search {
  readonly folds: number;
  readonly places: Place[];
  end: number;
  lastRecord: number;
  /** The last place where an action may be lost, with the round of the one before. A restore from a checkpoint misses it. */
  damage?: Pick<Place, 'round' | 'start'>;
}

/** Where a journal's actions lie. Each byte is searched once, when someone first asks for what it may hold. */
export class ActionIndex {
  private search?: Search;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: FileStore,
    private readonly run: StoredRun,
  ) {}

  /** Of the actions after one round, up to another whose action is on disk; and how often the file had been folded. */
  async placesOf(after: number, last: number): Promise<[Place[], number]> {
    const { path } = this.store;
    const searching = this.turn.then(() => runInSlices(this.searchTo(last)));
    this.turn = searching.catch(() => undefined);
    const { places, damage, folds } = await searching;
    if (damage && after < (places.find(({ start }) => start >= damage.start)?.round ?? Infinity))
      throw httpError(
        'unavailable',
        `${path}: line ${lineNumberAt(path, damage.start)} is damaged, so the actions after round ${damage.round} cannot all be read. Ask for later ones, or restore it from a backup`,
      );
    return [places.filter(({ round }) => round > after && round <= last), folds];
  }

  /** The first few of them. */
  async read(after: number, last: number): Promise<RecordedAction[]> {
    const { store } = this;
    const [places, folds] = await this.placesOf(after, last);
    if (folds !== store.folds) return this.read(after, last);
    if (last > this.run.lastRound) return [];
    if (places.length === 0) throw new Error(`${store.path}: the action of round ${last} is not in it`);
    const wanted = places.filter(({ end }, k) => k === 0 || end <= places[0].start + CHUNK_BYTES);
    return withFile(store.path, 'r', (file) =>
      wanted.map(({ round, start, end }) => ({
        round,
        text: readLine(
          bytesAt(file, start, end - start)
            .toString()
            .trim(),
        ).json,
      })),
    );
  }

  private *searchTo(last: number): Steps<Search> {
    const { path, folds } = this.store;
    const search = (this.search =
      this.search?.folds === folds ? this.search : { folds, places: [], end: 0, lastRecord: 0 });
    const lastRound = (): number => search.places.at(-1)?.round ?? 0;
    // Any action before a retraction may be void.
    const isDone = (): boolean => lastRound() >= last && search.lastRecord >= (this.run.lastRetraction ?? 0);
    for (const { text, start, end } of isDone() ? [] : fileLines(path, search.end)) {
      const number = isMark(text) || !isSumRight(text) ? 0 : readLine(text).number;
      if (number > search.lastRecord) {
        if (Number(FOLDED.exec(text)?.[1] ?? number) !== search.lastRecord + 1)
          search.damage = { round: lastRound(), start: search.end };
        const round = ACTION.exec(text)?.[1];
        if (round) search.places.push({ number, round: Number(round), start, end });
        const since = Number(RETRACTION.exec(text)?.[1] ?? Infinity);
        while ((search.places.at(-1)?.number ?? 0) >= since) search.places.pop();
        [search.end, search.lastRecord] = [end, number];
      }
      if (isDone()) break;
      yield;
    }
    if (lastRound() < last) search.damage = { round: lastRound(), start: search.end };
    return search;
  }
}
