import { type Estimate, estimateOf, sdOf } from '../../core/findings.js';
import { sum } from '../../math/vector.js';
import { doubtAboutCount, doubtAboutPrices } from './doubts.js';
import { type JudgedAisle, type LineAdvice, judgeLines } from './judge.js';
import { LogFit } from './log-fit.js';
import type { LoggedShop } from './logged-shop.js';
import { nextPrices } from './next-prices.js';
import { Outlook } from './outlook.js';
import { openRounds, sellingCounts } from './panel-of-log.js';

export interface StoreAdvice {
  readonly objective: 'profit' | 'revenue';
  /** In a period, if all the advice is taken. Undefined where there is none. */
  readonly gain?: Estimate;
  readonly crossEffects: readonly (Estimate & { readonly good: number; readonly priceOf: number })[];
}

/** There are many pairs, so each must stand twice its 90% half-width clear of 0. */
const CROSS_EVIDENCE = 2;
const MOST_GOODS_FOR_CROSS_EFFECTS = 30;
const NOTHING = estimateOf(0, 0);

/** What a log supports: by line, and by store. */
export function advise(shop: LoggedShop): { lines: LineAdvice[]; stores: StoreAdvice[] } {
  const { books, unitCosts } = shop;
  const rounds = openRounds(shop);
  const counts = sellingCounts(rounds, books.prices.length);
  const lines = Array.from(counts, (periods): LineAdvice => ({ doubt: doubtAboutCount(periods, false) }));
  const usesCosts = books.stores.map((_, store) =>
    books.goods.some((__, good) => unitCosts[good * books.stores.length + store] > 0),
  );

  const fit = LogFit.of(shop);
  const priceDoubts = fit?.panel.goods.map((_, good) => doubtAboutPrices(fit, good)) ?? [];
  const byStore = books.stores.map((_, store): JudgedAisle[] => {
    const open = rounds.filter((round) => round.open[store]);
    return (fit?.model.cells.groups ?? []).flatMap(({ aisles }) =>
      fit
        ? judgeLines(new Outlook(fit, aisles[store], usesCosts[store]), {
            open,
            counts,
            priceDoubts,
            usesCosts: usesCosts[store],
          })
        : [],
    );
  });
  const prices = nextPrices(
    usesCosts.includes(true) ? books : { ...books, revenueWeight: 1 },
    byStore.flat(),
  );

  const stores = byStore.map((aisles, store): StoreAdvice => {
    const gains = aisles.flatMap((aisle) => settle(aisle, prices, lines) ?? []);
    // The groups share a prior and a shop's traffic, so their errors are added as if they were one.
    const gain = estimateOf(sum(gains.map(({ estimate }) => estimate)), sum(gains.map(sdOf)));
    return {
      objective: usesCosts[store] && books.revenueWeight < 1 ? 'profit' : 'revenue',
      gain: gains.length > 0 ? gain : undefined,
      crossEffects: aisles.flatMap(crossEffectsOf),
    };
  });
  return { lines, stores };
}

/** Writes an aisle's advice into `lines`, and returns its gain, if it has any advice. */
function settle(
  { outlook, judged, movers }: JudgedAisle,
  prices: Float64Array,
  lines: LineAdvice[],
): Estimate | undefined {
  const next = outlook.lines.map((line) => prices[line]);
  const hasMoved = (i: number): boolean => next[i] !== outlook.today[i];
  const gainOf = (members: readonly number[]): Estimate =>
    members.some(hasMoved) ? outlook.gain(members, next) : NOTHING;
  judged.forEach((advice, i) => (lines[outlook.lines[i]] = advice));
  const { rates } = outlook.objective.steady.scene;
  for (const members of movers) {
    const whole = gainOf(members);
    const takings = members.map((i) => (hasMoved(i) ? rates[i] * next[i] : 0));
    const total = sum(takings);
    members.forEach((i, k) => {
      const share = takings[k] / total || 0;
      lines[outlook.lines[i]] = {
        ...judged[i],
        next: next[i],
        gain: estimateOf(share * whole.estimate, share * sdOf(whole)),
      };
    });
  }
  return movers.length > 0 ? gainOf(movers.flat().filter(hasMoved)) : undefined;
}

function crossEffectsOf({ outlook, judged }: JudgedAisle): StoreAdvice['crossEffects'] {
  if (judged.length > MOST_GOODS_FOR_CROSS_EFFECTS) return [];
  const distinct = [...judged.keys()].filter((i) => judged[i].elasticity && !judged[i].grounds?.bundle);
  const goodOf = (i: number): number => outlook.fit.panel.chosen[outlook.aisle.goods[i]];
  return distinct.flatMap((j) =>
    distinct.flatMap((i) => {
      const effect = i === j ? NOTHING : outlook.elasticity(i, [j]);
      const isShown = Math.abs(effect.estimate) > CROSS_EVIDENCE * (effect.high - effect.estimate);
      return isShown ? { good: goodOf(i), priceOf: goodOf(j), ...effect } : [];
    }),
  );
}
