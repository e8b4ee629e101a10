import { InputError } from '../../../src/core/input-error.js';
import { DAY } from '../../../src/shop/time/durations.js';
import { counted, plainDate } from '../../io/words.js';
import { isQueryField } from './query.js';

/** A note is a sentence. */
const RUNS_SHOWN = 6;

/** Dates as YYYY-MM-DD, in runs, so that a date between two of them is never named by mistake. */
export function datesInWords(dates: Iterable<string>): string {
  const runs: string[][] = [];
  for (const date of [...dates].sort()) {
    const run = runs.at(-1);
    if (run && Date.parse(date) - Date.parse(run[run.length - 1]) === DAY) run.push(date);
    else runs.push([date]);
  }
  const earlier = runs.splice(0, runs.length - RUNS_SHOWN).flat();
  const named = runs.map((run) => [...new Set([run[0], run[run.length - 1]])].map(plainDate).join(' to '));
  if (earlier.length > 0) named.push(`and ${counted(earlier.length, 'earlier date')}`);
  return named.join(', ');
}

/** Quoted text is the user's own. `quote` cuts a long one short, with an ellipsis for its end. */
const QUOTED = String.raw`"(?:.{38}…|(?:[^"\\]|\\.)*")`;
const VALUE = String.raw`(?:NAME|none|dmy|mdy|ymd|cost|price)\b|${QUOTED}|'[^']*'|\w+!?[=<>]|[^\s;]+?(?= or --|, or the like|$)`;
const FLAG = new RegExp(String.raw`${QUOTED}|(?<=^|[ (])--([a-z]+(?:-[a-z]+)?)(?: (${VALUE}))?`, 'g');

/** The reader of logs names the command's flags, which here are the query's fields: `--dates dmy` is `?dates=dmy`. */
export const inQueryWords = (message: string): string =>
  message
    .replace('give it with --problem before taking the advice', "make it the shop's cost")
    .replace(FLAG, (text, flag?: string, value?: string) => {
      const key = flag?.replace(/-(.)/, (_, letter: string) => letter.toUpperCase());
      if (key === undefined || !isQueryField(key)) return text;
      return value === undefined ? `?${key}` : `?${key}=${value.replace(/^'(.*)'$/, '$1')}`;
    });

/** An answer's notes, or its error, in the query's words. */
export async function reworded<Answer extends { notes: string[] }>(answer: Promise<Answer>): Promise<Answer> {
  try {
    const own = await answer;
    return { ...own, notes: own.notes.map(inQueryWords) };
  } catch (error) {
    if (error instanceof InputError) error.message = inQueryWords(error.message);
    throw error;
  }
}
