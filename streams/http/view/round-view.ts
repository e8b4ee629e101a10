import type { Game } from '../../../src/core/game.js';
import { gameOf } from '../../../src/problems/game-of.js';
import type { Problem } from '../../../src/problems/problem.js';
import { type Executor, remote } from '../../host/executor.js';
import { fileFor } from '../../host/learner-file.js';
import type { RoundMarket } from '../../host/market.js';
import { fitsByMarket } from './latest-fit.js';
import { type LineFilter, type ViewQuery, goodFilter, pageOf } from './query.js';
import { setAsideWarnings, summaryOf } from './summary.js';
import type { MarketView, PriceRow } from './types.js';
import type * as ViewWork from './view-work.js';

const fitOf = fitsByMarket<ViewWork.RoundBeliefs>();
const games = new WeakMap<Problem, Game>();

const hasNoCosts = (problem: Problem): boolean =>
  problem.kind === 'pricing' && problem.goods.every(({ unitCost }) => unitCost === 0);

/** The entries of the last action, each with its last change. */
function allRows({ machine: { problem, transcript } }: RoundMarket): PriceRow[] {
  const game = games.get(problem) ?? gameOf(problem);
  games.set(problem, game);
  const starts = game.rails.rules.map(({ start }) => start);
  const { forgotten, rounds = [], open } = transcript ?? {};
  const actions = [
    ...(forgotten ? [] : [starts]),
    ...rounds.map(({ posted }) => posted),
    ...(open ? [open] : []),
  ];
  return game.names.map((good, k) => {
    const price = actions[actions.length - 1][k];
    const before = actions.findLastIndex((action) => action[k] !== price);
    const change =
      before < 0
        ? undefined
        : { round: before + (forgotten ? forgotten.rounds + 2 : 1), was: actions[before][k] };
    return { good, price, start: starts[k], change };
  });
}

/** @param best By entry. */
export function roundRows(market: RoundMarket, filter: LineFilter, best?: readonly number[]): PriceRow[] {
  const isWanted = goodFilter(filter);
  return allRows(market)
    .map((row, k) => ({ ...row, best: best?.[k] }))
    .filter(({ good }) => isWanted({ name: good }))
    .filter(({ change }) => !filter.only || (filter.only === 'changed' && change?.round === market.round));
}

export async function roundView(
  name: string,
  market: RoundMarket,
  executor: Executor,
  query: ViewQuery,
): Promise<MarketView> {
  const fit = fitOf(market);
  await fit.catchUp(() => {
    const { transcript, problem, round, learner } = market.machine;
    if (market.setAside || !transcript) return;
    const work = remote<typeof ViewWork>(executor, new URL('./view-work.js', import.meta.url));
    const { problems } = transcript;
    fit.refresh(`${round} ${problems.length}`, round, () =>
      work.roundBeliefsOf(problem, transcript.past, fileFor(learner, executor.learner)),
    );
  }, query.wait);

  const { best, gain = null, elasticities, objective, warnings = [] } = fit.beliefs ?? {};
  const rows = roundRows(market, query, best);
  return {
    ...summaryOf(name, market),
    warnings: [
      ...setAsideWarnings(market),
      ...fit.warnings,
      ...warnings.map(({ message }) => ({ type: 'learner' as const, message })),
    ],
    ...fit.status,
    gain,
    objective,
    measure: hasNoCosts(market.machine.problem) ? 'takings' : undefined,
    elasticities,
    total: rows.length,
    offset: query.offset,
    prices: pageOf(rows, query),
  };
}
