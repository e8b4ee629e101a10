import type { LogQuestion } from '../../streams/logs/log-question.js';
import { flagOf, forShell } from '../../streams/logs/question.js';
import { formatTable, printable } from './format.js';

/** An answer as it would be typed. */
export const flagsOf = (answer: Readonly<Record<string, string>>): string[] =>
  Object.entries(answer).map(([key, value]) => `${flagOf(key)} ${forShell(value)}`);

export const rowsText = ({ headings, rows }: LogQuestion): string =>
  formatTable([['row', ...headings], ...rows.map(({ number, cells }) => [String(number), ...cells])]);

export const questionText = (question: LogQuestion): string =>
  [
    rowsText(question),
    '',
    printable(question.text),
    ...question.choices.map(({ label }, k) => printable(`  ${k + 1}. ${label}`)),
  ].join('\n');
