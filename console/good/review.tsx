import type { VNode } from 'preact';
import type { EditOutcome } from '../../streams/http/owner/edits.js';
import { counted, lineName, price } from '../format.js';
import { ChangeList } from '../history/change-list.js';
import { Alert } from '../parts/alert.js';
import type { Finish } from '../parts/fields-form.js';
import { useTask } from '../parts/use-task.js';
import type { Saver } from '../server/edits.js';

const sentences = (texts: readonly string[]): VNode => (
  <ul class="notes changes" tabIndex={0}>
    {texts.map((text) => (
      <li key={text}>{text}</li>
    ))}
  </ul>
);

const savedWords = ({ changeCount }: EditOutcome): string =>
  `Saved ${counted(changeCount, 'change')}. You can take that back under History.`;

interface Props {
  readonly outcome: EditOutcome;
  readonly saver: Saver;
  readonly finish: Finish;
}

/** What edits would do, with what is doubtful in them and the prices that they leave out of bounds. */
function Review({ outcome, saver, finish }: Props): VNode {
  const { changes, changeCount, doubts, notes, refusals, moves, moveCount } = outcome;
  const task = useTask();
  if (refusals.length > 0)
    return (
      <div class="notice alarm">
        <strong>Nothing was saved. Put this right, and try again.</strong>
        {sentences(refusals)}
      </div>
    );
  const button = (label: string, move: 0 | 1): VNode => (
    <button
      type="button"
      aria-disabled={task.isBusy}
      onClick={() =>
        task.run(async () => {
          const saved = await saver({ sure: 1, move });
          if (!saved.isSaved) throw new Error(`Not saved. ${saved.refusals[0]}`);
          finish(savedWords(saved));
        })
      }
    >
      {label}
    </button>
  );
  const [save, prices] = [
    doubts.length > 0 ? 'Yes, save' : 'Save',
    moveCount > 1 ? 'the prices' : 'the price',
  ];
  return (
    <div class="notice">
      <strong>{doubts.length > 0 ? 'Is this right?' : 'Check this.'} Nothing has changed yet.</strong>
      {doubts.length > 0 && sentences(doubts)}
      {notes.length > 0 && sentences(notes)}
      <h3>{counted(changeCount, 'change')}</h3>
      <ChangeList changes={changes} count={changeCount} />
      {moveCount > 0 && (
        <>
          <h3>That leaves {counted(moveCount, 'price')} outside the limits</h3>
          {sentences(
            moves.map((move) => `${lineName(move)}: ${price(move.was)} would move to ${price(move.price)}`),
          )}
        </>
      )}
      <div class="buttons">
        {moveCount > 0 && button(`${save}, and move ${prices} now`, 1)}
        {button(moveCount > 0 ? `${save}, and leave ${prices} for now` : save, 0)}
      </div>
      <Alert message={task.error} />
    </div>
  );
}

/** Saves one good's plain edit at once. Anything else is shown first. */
export async function saveOrReview(saver: Saver, finish: Finish, isMany = false): Promise<string | VNode> {
  const needsWord = ({ doubts, refusals, moveCount }: EditOutcome): boolean =>
    isMany || doubts.length + refusals.length + moveCount > 0;
  const tried = await saver({ dryRun: 1 });
  if (tried.changeCount + tried.refusals.length === 0)
    return ['Nothing was changed.', ...tried.notes].join(' ');
  const outcome = needsWord(tried) ? tried : await saver({});
  return outcome.isSaved ? savedWords(outcome) : <Review outcome={outcome} saver={saver} finish={finish} />;
}
