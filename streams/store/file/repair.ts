import { fsyncSync, ftruncateSync, rmSync } from 'node:fs';
import { Tally } from '../../../src/shop/intake/tally.js';
import { runNow } from '../../io/steps.js';
import { isSumRight, lineOf, readLine, saysMore } from '../format/lines.js';
import type { StoredRecord } from '../format/records.js';
import type { InboxFile } from '../legacy/inbox-file.js';
import { restore } from '../restore.js';
import type { StoredRun } from '../stored-run.js';
import { checkpointPathOf, isMark } from './checkpoint-file.js';
import { DamagedFile, keepCopy, noJournal } from './damage.js';
import { withFile, writing } from './disk.js';
import { fileLines } from './file-lines.js';
import { resendAdvice } from './findings.js';
import { migrate } from './migrate.js';
import { JournalReader } from './read-journal.js';
import { rewrite } from './rewrite.js';

/** What one damaged file needs. */
export interface Repair {
  readonly path: string;
  readonly finding: string;
  /** What is lost by it, and what the owner can do about that. */
  readonly outcome: string;
  apply(): void;
}

/** Gives the path of the copy that it keeps. */
export function carryOut(repair: Repair): string {
  const copy = keepCopy(repair.path);
  repair.apply();
  return copy;
}

/** Reads every record of a journal, and gives its run, or else the next repair that it needs. It writes nothing. */
export function examine(path: string): { run?: StoredRun; repair?: Repair } {
  const reader = new JournalReader(path, (inbox) =>
    inbox.damage.length > 0 ? inbox.salvage().records : inbox.records(),
  );
  try {
    const run = runNow(restore({ load: () => reader.load(true) }));
    if (!run) throw noJournal(path);
    const { inbox } = reader;
    return inbox?.damage.length && run.past instanceof Tally
      ? { repair: inboxRepair(reader, inbox, run.past) }
      : { run };
  } catch (error) {
    if (!(error instanceof DamagedFile && error.soundLength > 0)) throw error;
    return { repair: lineRepair(path, error) ?? cuttingRepair(path, error) };
  }
}

/** A shop's ledger has records of its own, so it can go on without one batch, or a checkpoint's mark. */
function lineRepair(path: string, { finding, soundLength }: DamagedFile): Repair | undefined {
  let [before, damaged, after] = ['', '', ''];
  for (const { text, start } of fileLines(path)) {
    if (start === soundLength) damaged = text;
    else if (isMark(text)) continue;
    else if (start < soundLength) before = text;
    else if ((after = text)) break;
  }
  if (![before, after].every(isSumRight) || isSumRight(damaged)) return undefined;
  const from = readLine(before).number + 1;
  const missing = readLine(after).number - from;
  const [, batch] = /^\{"type":"batch","batch":(\d+)/.exec(damaged) ?? [];
  if (missing > (batch ? 1 : 0)) return undefined;
  const folded = JSON.stringify({ type: 'folded', from, batch: Number(batch) } satisfies StoredRecord);
  function* lines(): Generator<string> {
    for (const { text, start } of fileLines(path)) {
      if (start !== soundLength) yield text;
      else if (missing > 0) yield lineOf(folded, from, false);
    }
  }
  return {
    path,
    finding,
    outcome:
      missing > 0
        ? 'The events of that line are lost, unless a round has ended since and counted them. All others are kept. Send again what was sent since the open round began, except sales with no id: those that were kept would count twice'
        : 'Nothing is lost',
    apply: () => runNow(rewrite(path, lines(), () => [])),
  };
}

/** Each record rests on those before it, so none after the damage can be used, nor any of its commit. */
function cuttingRepair(path: string, { finding, soundLength }: DamagedFile): Repair {
  let [length, actions] = [0, 0];
  for (const { text, start, end } of fileLines(path)) {
    if (start < soundLength && !saysMore(text)) [length, actions] = [end, 0];
    else actions += text.split('{"type":"action"').length - 1;
  }
  if (length === 0) throw new DamagedFile(finding, undefined);
  return {
    path,
    finding,
    outcome: `The journal ends before that line. What came after is left out, with ${actions} of its actions: send that input again, and check that the prices in use are the ones that the run now has`,
    apply: () =>
      writing(path, () => {
        rmSync(checkpointPathOf(path), { force: true });
        withFile(path, 'r+', (descriptor) => {
          ftruncateSync(descriptor, length);
          fsyncSync(descriptor);
        });
      }),
  };
}

/** For format 2: the journal is migrated, with what can be trusted of its inbox. */
function inboxRepair(reader: JournalReader, inbox: InboxFile, tally: Tally): Repair {
  const { calendar, round } = tally.ledger;
  const places = inbox.damage.map(({ start, end }) =>
    end > start ? `bytes ${start} to ${end}` : `what follows byte ${start}`,
  );
  const outcomes = {
    nothing: 'Nothing is lost',
    some: `The events in those bytes are lost, and all others are kept. Send again what was sent since ${calendar.write(calendar.startOf(round))}, except sales with no id: those that were kept would count twice`,
    all: `The events that the journal does not have yet are lost. ${resendAdvice(tally)}`,
  };
  return {
    path: inbox.path,
    finding: `${inbox.path}: ${places.join(' and ')} cannot be read`,
    outcome: outcomes[inbox.salvage().lost],
    apply: () => runNow(migrate(reader)),
  };
}
