import { Tally } from '../../../src/shop/intake/tally.js';
import type { StoredRun } from '../stored-run.js';
import type { JournalReader } from './read-journal.js';

/** For a shop whose inbox of format 2 is lost. */
export const resendAdvice = ({ ledger: { calendar, round } }: Tally): string =>
  `Send the events from ${calendar.write(calendar.startOf(round))} on again; earlier sales with an id will be refused`;

/** For the user, if the inbox of a journal of format 2 could not be restored. */
export function inboxLoss({ inbox }: JournalReader, run: StoredRun | undefined): string | undefined {
  if (!inbox?.misfit || !(run?.past instanceof Tally)) return undefined;
  const kept =
    inbox.misfit === 'is missing'
      ? ''
      : '. A copy of it is kept. If you replaced or edited neither file, one of the two is damaged: compare them with a backup';
  return `${inbox.path} ${inbox.misfit}. ${resendAdvice(run.past)}${kept}`;
}

/** What a crash left unfinished. */
export const tornNotices = ({ path, tornLine, inbox }: JournalReader): string[] => [
  ...(tornLine ? [`${path}: line ${tornLine} was cut short by a crash, and is dropped`] : []),
  ...(inbox?.tornBytes && !inbox.misfit
    ? [`${inbox.path}: its last ${inbox.tornBytes} bytes were cut short by a crash, and are dropped`]
    : []),
];
