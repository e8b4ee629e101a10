import { InputError } from '../../core/input-error.js';
import type { Assignment, Books } from '../books.js';
import { MOST_SUMMARISED } from '../problem/limits.js';
import type { Catalogue } from './catalogue.js';
import type { TestsEntry } from './entries.js';
import { type Summarised, summarise } from './summarise.js';

export type SavedPairs = Pick<Books, 'summaries' | 'assignments'>;

const FAIR_COIN = 0.5;

export const testsEntryOf = (
  { number: pair, round, spell, lines, centres, offsets }: Assignment,
  catalogue: Catalogue,
): TestsEntry => ({
  type: 'tests',
  round,
  spell,
  tests: Array.from(lines, (line, k) => ({
    ...catalogue.nameOf(line),
    pair,
    centre: centres[k],
    offset: offsets[k],
    chance: offsets[k] === 0 ? 1 : FAIR_COIN,
  })),
});

/** A shop's pairs of spells. Each is kept as it was assigned until late sales can no longer change it, and then as a summary. */
export class Pairs {
  /** It is replaced and never changed, so books may share it. */
  held: SavedPairs = { summaries: [], assignments: [] };

  begin({ round, spell, tests }: TestsEntry, catalogue: Catalogue): void {
    const { summaries, assignments } = this.held;
    const last = assignments.at(-1);
    if (last && last.round >= round)
      throw new InputError(`round ${round} cannot begin a second pair of tests`);
    const assignment: Assignment = {
      number: (last?.number ?? 0) + 1,
      round,
      spell,
      lines: Int32Array.from(tests, (test) => catalogue.lineNamed(test)),
      centres: Float64Array.from(tests, ({ centre }) => centre),
      offsets: Float64Array.from(tests, ({ offset }) => offset),
    };
    this.held = { summaries, assignments: [...assignments, assignment] };
  }

  /** @param sales Those of the rounds before `round`. */
  settleBefore(round: number, sales: () => Summarised): void {
    while ((this.held.assignments.at(1)?.round ?? Infinity) <= round) {
      const [[first, ...assignments], settled] = [this.held.assignments, sales()];
      const summaries = [...this.held.summaries, summarise(settled, first, assignments[0].round)];
      this.held = {
        summaries: summaries.slice(-Math.ceil(MOST_SUMMARISED / settled.goods.length)),
        assignments,
      };
    }
  }
}
