import { isUtf8 } from 'node:buffer';
import type { KafkaMessage } from 'kafkajs';
import { type Fields, has } from '../../../src/core/fields.js';
import { InputError, at, quote } from '../../../src/core/input-error.js';
import { type AnyProblem, parseAnyProblem } from '../../../src/problems/problem.js';
import { historyIn } from '../../../src/problems/transcript.js';
import { type Executor, learnerOfNewRun } from '../../host/executor.js';
import { parseMessage } from '../../io/json-lines.js';
import { causeOf } from '../../io/text-file.js';
import type { Beginning } from '../../store/open-run.js';
import { type Decoded, textOf } from '../formats/decoder.js';
import { quoted } from '../formats/quoted.js';
import type { RunId } from '../history/snapshot.js';
import { type DeadLetter, LARGEST_RECORD } from '../outbox.js';
import type { BacklogItem } from './backlog.js';

const LONGEST_NAME = 200;
/** Far beyond any message of the protocol, and far short of what overflows the stack on its way to a thread. */
const DEEPEST = 200;

/** A message of the input: for a market, or for nobody. */
export type Arrival = (BacklogItem & { readonly market: string }) | Omit<DeadLetter, 'partition'>;

export function arrivalOf(record: KafkaMessage & Decoded): Arrival {
  const { key, value, offset, decoded } = record;
  let market: string | null = null;
  try {
    market = marketIn(key);
    if (!value) throw new InputError('the message is empty');
    const bytes = typeof decoded === 'string' ? Buffer.byteLength(decoded) : value.length;
    if (bytes > LARGEST_RECORD)
      throw new InputError(`the message has ${bytes} bytes; the limit is ${LARGEST_RECORD}`);
    const text = textOf(record);
    const message = parseMessage(text);
    if (text.length > 2 * DEEPEST && isDeeper(message, DEEPEST))
      throw new InputError(`the message is nested more than ${DEEPEST} deep`);
    return { market, offset: Number(offset), text, message };
  } catch (error) {
    return { market, reason: causeOf(error), offset, ...quoted(value) };
  }
}

const isDeeper = (value: unknown, depth: number): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (depth === 0 || Object.values(value).some((inner) => isDeeper(inner, depth - 1)));

export function marketIn(key: Buffer | null): string {
  if (!key || key.length === 0) throw new InputError('the message has no key; the key names the market');
  const name = key.toString();
  if (key.length > LONGEST_NAME || (name.includes('\uFFFD') && !isUtf8(key)) || /\p{Cc}/u.test(name))
    throw new InputError(
      `the key must be text of at most ${LONGEST_NAME} bytes, with no tab or other control character`,
    );
  return name;
}

export const isRunId = (run: unknown): run is RunId =>
  Number.isSafeInteger(run) || (typeof run === 'string' && run !== '' && run.length <= LONGEST_NAME);

/** 7 is the same as "7". */
export const isSameRun = (run: unknown, id: RunId | undefined): boolean =>
  run === id || (isRunId(run) && id !== undefined && String(run) === String(id));

export function runIn(open: Fields): RunId | undefined {
  if (isRunId(open.run)) return open.run;
  if (!has(open, 'run')) return undefined;
  throw new InputError(
    `run must be a whole number, or text of at most ${LONGEST_NAME} characters, not ${quote(open.run)}`,
  );
}

export const problemIn = (message: Fields): AnyProblem =>
  at('problem', () => parseAnyProblem(message.problem));

export function beginningOf(open: Fields, problem: AnyProblem, executor: Executor): Beginning {
  const history = historyIn(open);
  if (problem.kind !== 'shop') return { problem, history, learner: learnerOfNewRun(problem, executor) };
  if (history.length > 0) throw new InputError('a shop takes no history here; send its past as events');
  return { problem };
}
