import { parse } from 'node:path';
import { at } from '../../src/core/input-error.js';
import { LIMITS } from '../../src/core/limits.js';
import type { PricingProblem } from '../../src/pricing/problem.js';
import { parseAnyProblem } from '../../src/problems/problem.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import { MINUTE } from '../../src/shop/time/durations.js';
import { counted } from '../../streams/io/words.js';
import { misfitOf, soleShop } from '../../streams/logs/shop/past.js';
import { todayIn } from '../../streams/logs/shop/present.js';
import { type Draft, livePricingOf, liveShopOf } from '../../streams/logs/shop/problem-of-log.js';
import { forShell } from '../../streams/logs/question.js';
import type { StepRules } from '../../streams/logs/shop/terms.js';
import type { TillLog } from '../../streams/logs/till-log.js';
import { logFlagsIn } from '../options/log-options.js';
import { writeOutput } from '../output/output-file.js';
import { printable } from '../text/format.js';

export interface WriteOptions extends StepRules {
  readonly writeProblem?: string;
  readonly writeShop?: string;
  readonly group?: string;
  readonly tax?: string;
}

const isGiven = (flag: string | undefined): boolean => flag !== undefined && flag.toLowerCase() !== 'none';

/** What was asked for that a `pricing` problem cannot carry. */
const beyondPricing = ({ markets, goods }: TillLog, { group, endings, tax }: WriteOptions): string[] =>
  [
    markets.length > 1 && counted(markets.length, 'market'),
    goods.length > LIMITS.goods && counted(goods.length, 'good'),
    isGiven(group) && '--group',
    endings !== undefined && '--endings',
    isGiven(tax) && '--tax',
  ].filter((what) => what !== false);

function shopDraft(log: TillLog, rules: StepRules): Draft<ShopProblem> {
  const { timeZone } = log.format;
  // With no time zone yet, this machine's is the best guess at today's date.
  const now = new Date();
  const onWall = now.getTime() - (timeZone === undefined ? now.getTimezoneOffset() * MINUTE : 0);
  const { problem, notes } = liveShopOf(log, rules, todayIn({ timeZone }, onWall));
  const misfit = misfitOf(log);
  return {
    problem: { ...problem, timeZone },
    notes: [
      ...notes,
      ...(misfit ? [`The shop must start without this log, since ${misfit}.`] : []),
      ...(misfit && (problem.stores?.length ?? 1) > 1
        ? ['Send a "price" event for each store whose price is not its good\'s start.']
        : []),
    ],
  };
}

function draftOf(log: TillLog, options: WriteOptions): Draft<PricingProblem | ShopProblem> {
  const { maxStep, tick, endings } = options;
  const rules = { maxStep, tick, endings };
  if (options.writeShop !== undefined) return shopDraft(log, rules);
  const beyond = beyondPricing(log, options);
  if (beyond.length === 0) return livePricingOf(soleShop(log, rules), rules);
  const { problem, notes } = shopDraft(log, rules);
  const why = `It is a "shop" problem, since a "pricing" one cannot carry ${beyond.join(' or ')}.`;
  return { problem, notes: [why, ...notes] };
}

/** Drafts the problem file that was asked for, so that a refusal comes before any fit, and gives the step that writes it. */
export function problemWriter(
  path: string,
  log: TillLog & { readonly answers: string[] },
  options: WriteOptions,
): () => void {
  const file = options.writeShop ?? options.writeProblem;
  if (file === undefined) return () => undefined;
  const { problem, notes } = at(options.writeShop === undefined ? '--write-problem' : '--write-shop', () => {
    const draft = draftOf(log, options);
    parseAnyProblem(draft.problem);
    return draft;
  });
  const history =
    problem.kind === 'shop' && misfitOf(log) ? [] : ['--history', path, ...logFlagsIn(process.argv)];
  const stem = file.slice(0, file.length - parse(file).ext.length);
  const command = ['watch-and-learn', 'run', file, '--journal', `${stem}.journal.jsonl`, ...history];
  const toCheck =
    problem.kind === 'shop' && !problem.timeZone
      ? 'limits and costs, and give it your timeZone'
      : 'limits and costs';
  return () => {
    writeOutput(file, `${JSON.stringify(problem, null, 2)}\n`);
    for (const line of [
      ...notes,
      `Check its ${toCheck}. Then:`,
      `  ${[...command.map(forShell), ...(history.length > 0 ? log.answers : [])].join(' ')}`,
    ])
      console.error(printable(line));
  };
}
