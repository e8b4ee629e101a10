import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { readJsonFile } from '../../streams/io/json-file.js';
import { parseFormat } from '../../streams/logs/formats/format.js';
import type { ReadingOptions } from '../../streams/logs/log-options.js';
import type { LogQuestion } from '../../streams/logs/log-question.js';
import { UnclearLog } from '../../streams/logs/question.js';
import { summaryOf } from '../../streams/logs/summary.js';
import type { TillLog } from '../../streams/logs/till-log.js';
import { formatShare, printable } from '../text/format.js';
import { progress } from '../text/progress.js';
import { flagsOf, questionText } from '../text/question-text.js';

type Answer = LogQuestion['choices'][number]['answer'];

/** Undefined if the user gives none. */
async function answerTo(question: LogQuestion): Promise<Answer | undefined> {
  console.error(questionText(question));
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  try {
    for (;;) {
      const asked = terminal.question(`Type 1 to ${question.choices.length}, or just Enter to stop: `);
      const typed = (await Promise.race([asked.catch(() => ''), closed])).trim();
      if (typed === '') return undefined;
      if (Number(typed) - 1 in question.choices) return question.choices[Number(typed) - 1].answer;
    }
  } finally {
    terminal.close();
  }
}

/** In a terminal, it asks what the file leaves open. `answers` are the flags that would have said it. */
export async function readAsking(
  path: string,
  flags: ReadingOptions,
): Promise<TillLog & { readonly answers: string[] }> {
  // Loaded here, so that a plain `run` starts without the readers.
  const { readTillLog } = await import('../../streams/logs/read-till-log.js');
  const { format: named } = flags;
  const isFile = typeof named === 'string' && (/[./\\]/.test(named) || existsSync(named));
  const format = isFile ? readJsonFile(named, parseFormat) : named;
  for (let given = {}; ;) {
    const status = progress();
    try {
      const log = await readTillLog(path, { ...flags, format, ...given }, (share) =>
        status.update(() => `reading: ${formatShare(share)}`),
      ).finally(() => status.clear());
      const answers = flagsOf(given);
      if (answers.length > 0)
        console.error(
          printable(
            `To skip the questions next time, give ${answers.join(' ')}, or keep the answers with replay --save-format FILE.\n`,
          ),
        );
      return { ...log, answers };
    } catch (error) {
      if (!(error instanceof UnclearLog && process.stdin.isTTY && process.stderr.isTTY)) throw error;
      const answer = await answerTo(error.question);
      if (!answer) throw error;
      given = { ...given, ...answer };
    }
  }
}

export function tell(path: string, notes: readonly string[]): void {
  for (const note of notes) console.error(printable(`${path}: ${note}`));
}

/** A log, with how it was read said on stderr. */
export async function readAndTell(path: string, options: ReadingOptions): Promise<TillLog> {
  const log = await readAsking(path, options);
  tell(path, summaryOf(log));
  return log;
}
