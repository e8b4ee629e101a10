import { basename } from 'node:path';
import { at } from '../../src/core/input-error.js';
import { parseAnyProblem } from '../../src/problems/problem.js';
import type { MarketReview } from '../../src/shop/advice/review.js';
import { readJsonFile } from '../../streams/io/json-file.js';
import { pricingFor } from '../../streams/logs/shop/past.js';
import type { LogOptions } from '../../streams/logs/read-till-log.js';
import { loggedShops } from '../../streams/logs/shop/logged-shops.js';
import type { LogRules } from '../../streams/logs/shop/terms.js';
import { summaryOf, warningsOf } from '../../streams/logs/summary.js';
import { readAsking } from '../options/read-log.js';
import { writeCsv } from '../output/csv.js';
import { writeOutput } from '../output/output-file.js';
import { printable } from '../text/format.js';
import { progress } from '../text/progress.js';
import { generalWarnings } from '../text/review-parts.js';
import { spreadsheet } from '../text/review-sheet.js';
import { reviewShop } from '../../streams/logs/advice/review-shop.js';
import { reviewText } from '../text/review-text.js';
import { problemWriter } from './write-problem.js';

export interface ReplayOptions extends LogOptions {
  readonly json?: boolean;
  readonly csv?: string | true;
  readonly report?: string;
  readonly holdout?: number;
  readonly maxStep: number;
  readonly tick?: number;
  readonly endings?: readonly number[];
  readonly problem?: string;
  readonly writeProblem?: string;
  readonly writeShop?: string;
  readonly saveFormat?: string;
}

function rulesOf({ problem: path, maxStep, tick, endings }: ReplayOptions): LogRules {
  if (path === undefined) return { maxStep, tick, endings };
  return readJsonFile(path, (json) => {
    const problem = parseAnyProblem(json);
    return { problem: problem.kind === 'shop' ? problem : pricingFor(problem) };
  });
}

export async function replayLog(path: string, options: ReplayOptions): Promise<void> {
  const rules = rulesOf(options);
  const shop = 'problem' in rules && rules.problem.kind === 'shop' ? rules.problem : undefined;
  const log = await readAsking(path, { ...options, shop });
  const writeProblem = problemWriter(path, log, options);
  const report =
    options.report === undefined ? undefined : new (await import('../pages/log-report.js')).LogReport();
  const status = progress();
  const reviews: MarketReview[] = [];
  at(path, () => {
    for (const logged of loggedShops(log, rules)) {
      status.update(() => `market ${reviews.length + 1} of ${log.markets.length}`);
      for (const { review, sales, demandAt } of reviewShop(logged, options)) {
        reviews.push(review);
        report?.add(review, sales, demandAt);
      }
    }
  });
  status.clear();

  const notes = summaryOf(log);
  if (options.json)
    console.log(
      JSON.stringify({
        markets: reviews,
        rows: log.rows,
        columns: log.columns,
        leftOut: log.omissions,
        warnings: warningsOf(log),
        totals: log.totals,
        till: log.till ?? null,
      }),
    );
  else if (options.csv === true)
    console.error([...notes, ...generalWarnings(reviews)].map(printable).join('\n'));
  else console.log(reviewText(reviews, notes));

  if (options.csv !== undefined) writeCsv(options.csv, spreadsheet(reviews));
  if (report && options.report !== undefined)
    writeOutput(options.report, report.render(basename(path), notes));
  if (options.saveFormat !== undefined)
    writeOutput(options.saveFormat, `${JSON.stringify(log.format, null, 2)}\n`);
  writeProblem();
}
