import { gainPathOf } from '../../../src/shop/gain/gain.js';
import type { Ledger } from '../../../src/shop/ledger/ledger.js';
import type { ShopResult } from '../../../src/shop/machine/messages.js';
import { counted } from '../../../streams/io/words.js';
import type { PlayedShop } from '../../../streams/simulation/shop-summary.js';
import { profitRows, rulesNote, trueOutcome } from '../../text/shop-text.js';
import { type Content, html, list, page, table } from '../html.js';
import { Dates } from './dates.js';
import { elasticitySection } from './elasticity-section.js';
import { gainChart, gainLead } from './gain-section.js';
import { goodsSection } from './goods-section.js';
import { priceSection } from './price-section.js';
import { rankGoods } from './ranking.js';
import type { ShopTrace } from './shop-trace.js';
import { stockSection } from './stock-section.js';
import type { ShopView } from './view.js';
import { warningsSection } from './warnings.js';

/** A shop at the end of a run. */
export interface EndedShop {
  readonly ledger: Ledger;
  readonly trace: ShopTrace;
  readonly result?: ShopResult;
}

function viewOf({ ledger, trace, result }: EndedShop): ShopView {
  const books = ledger.books();
  return { books, trace, result, dates: new Dates(ledger.calendar), ranked: rankGoods(books) };
}

function scope({ books: { goods, stores, round, period, outset }, dates, trace }: ShopView): Content {
  const where = stores.length > 1 ? ` in ${counted(stores.length, 'store')}` : '';
  const first = outset?.round ?? 1;
  const when = `${counted(round - first, period)} from ${dates.words(first)}`;
  return html`<p class="note">
    ${`${counted(goods.length, 'good')}${where}, ${when}, ${counted(trace.changes, 'price change')}.`}
  </p>`;
}

export function simulatedShopReport(
  title: string,
  { summary, ledger, trueGains }: PlayedShop,
  trace: ShopTrace,
): string {
  const view = viewOf({ ledger, trace, result: summary.result });
  return page(title, [
    scope(view),
    gainLead(view),
    html`<p>This shop is simulated, so the truth is known. ${trueOutcome(summary).join(' ')}</p>`,
    list(warningsSection(view, summary.warnings), 'warnings'),
    gainChart(view, gainPathOf(view.books), trueGains),
    priceSection(view, summary.prices),
    stockSection(view),
    elasticitySection(view),
    goodsSection(view),
    html`<h3>The true profits</h3>`,
    table([['', 'in all', 'change'], ...profitRows(summary.profit)]),
    list([
      'They are what the prices earn on average, so the luck of the day is left out.',
      ...rulesNote(ledger.problem),
    ]),
  ]);
}

/** @param verdict How today's actions compare with the record. */
export function shopJournalReport(title: string, verdict: string, shop: EndedShop): string {
  const view = viewOf(shop);
  return page(title, [
    scope(view),
    gainLead(view),
    list(warningsSection(view), 'warnings'),
    gainChart(view, gainPathOf(view.books)),
    priceSection(view),
    stockSection(view),
    elasticitySection(view),
    goodsSection(view),
    list([verdict]),
  ]);
}
