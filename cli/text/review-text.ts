import { quote } from '../../src/core/input-error.js';
import type { MarketReview } from '../../src/shop/advice/review.js';
import { counted } from '../../streams/io/words.js';
import { formatTable, printable } from './format.js';
import { Digest, type GoodInMarket, isLarge, itemsOf } from './review-digest.js';
import {
  FULL_LIST,
  doubtLines,
  evidenceAndTests,
  findings,
  generalWarnings,
  goodsTable,
  headline,
} from './review-parts.js';

/** With the rest of the summary, about one screen. */
const [CHANGES_SHOWN, CHANGES_EXPLAINED] = [15, 5];

const lines = (texts: readonly string[], mark = ''): string =>
  texts.map((text) => printable(mark + text)).join('\n');

const joined = (parts: readonly (string | false)[], gap = '\n\n'): string => parts.filter(Boolean).join(gap);

function marketText(review: MarketReview, shared: readonly string[]): string {
  const items = itemsOf(review);
  const own = review.warnings.filter((warning) => !shared.includes(warning));
  return joined([
    printable(`Market ${quote(review.market)}, ${counted(review.periods, 'period')}. ${headline(review)}`),
    formatTable(goodsTable(items)),
    joined([lines(own, '  ! '), lines([...evidenceAndTests(items), ...findings([review])], '  ')], '\n'),
  ]);
}

function digestText(reviews: readonly MarketReview[]): string {
  const digest = new Digest(reviews);
  const nameOf = (item: GoodInMarket): string => digest.nameOf(item);
  const shown = digest.changes.slice(0, CHANGES_SHOWN);
  const hidden = digest.changes.length - shown.length;
  return joined([
    lines([digest.tally(), ...digest.gains()]),
    shown.length > 0 &&
      formatTable(goodsTable(shown, nameOf)) +
        (hidden > 0 ? `\n  … and ${counted(hidden, 'change')} of less gain` : ''),
    lines(evidenceAndTests(shown.slice(0, CHANGES_EXPLAINED), nameOf), '  '),
    digest.doubts.length > 0 && `No advice:\n${lines(doubtLines(digest), '  ')}`,
    lines(findings(reviews), '  '),
    FULL_LIST + (digest.hasMarkets ? ' --only MARKET shows one market.' : ''),
  ]);
}

export function reviewText(reviews: readonly MarketReview[], notes: readonly string[]): string {
  const shared = generalWarnings(reviews);
  const body = isLarge(reviews) ? [digestText(reviews)] : reviews.map((review) => marketText(review, shared));
  return joined([lines(notes), ...body, lines(shared)]);
}
