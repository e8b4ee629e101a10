import { InputError, at } from '../src/games/input-error.js';
import type { Vector } from '../src/math/vector.js';
import { resume } from '../src/operators/resume.js';
import { readJournal } from '../streams/journal/read-journal.js';
import { rerun } from '../streams/journal/rerun.js';
import { actionIn } from '../streams/simulation.js';
import { counted, formatNumber, formatTable } from './format.js';
import { progress } from './progress.js';

const DIFFERENCES_SHOWN = 10;
const ENTRIES_SHOWN = 6;

const listed = (action: Vector): string =>
  action.slice(0, ENTRIES_SHOWN).map(formatNumber).join(', ') + (action.length > ENTRIES_SHOWN ? ', …' : '');

export function replayJournal(path: string, json: boolean): void {
  const { transcript, tornLine } = readJournal(path);
  if (!transcript) throw new InputError(`${path}: the journal holds no whole record`);
  if (tornLine) console.error(`${path}: line ${tornLine} is cut short, and is left out`);
  // Refuses a damaged observation before any time is spent.
  at(path, () => resume(transcript.problem, transcript));
  const status = progress();
  const rounds = transcript.rounds.length;
  const { differences, result } = rerun(transcript, (round) =>
    status.update(() => `round ${round} of ${rounds}`),
  );
  status.clear();

  if (json) {
    console.log(
      JSON.stringify({ rounds, firstDifference: differences.at(0)?.round ?? null, differences, result }),
    );
    return;
  }
  if (differences.length === 0) {
    console.log(`${counted(rounds, 'round')} replayed. Today's actions are the same as those recorded.`);
  } else {
    console.log(
      `${counted(rounds, 'round')} replayed. Today's actions differ in ${differences.length}, first in round ${differences[0].round}:\n`,
    );
    const rows = differences
      .slice(0, DIFFERENCES_SHOWN)
      .map(({ round, recorded, today }) => [
        String(round),
        listed(recorded),
        today ? listed(today) : 'stops',
      ]);
    console.log(formatTable([['round', 'recorded', 'today'], ...rows]));
  }
  if (result)
    console.log(
      `\nBest ${transcript.actionField} so far: ${listed(actionIn(result, transcript.actionField))}`,
    );
}
