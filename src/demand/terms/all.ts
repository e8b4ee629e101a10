import type { Cells } from '../cells.js';
import type { Term } from '../term.js';
import { aging } from './aging.js';
import { chainWide } from './chain-wide.js';
import { context } from './context.js';
import { cycle } from './cycle.js';
import { historyBias } from './history-bias.js';
import { meanMove } from './mean-move.js';
import { ownPrice } from './own-price.js';
import { pairs } from './pairs.js';
import { priceIndexTerm } from './price-index.js';
import { recapture } from './recapture.js';
import { FEWEST_FOR_TRENDS } from './relative-size.js';
import { resentment } from './resentment.js';
import { season } from './season.js';
import { stockingUp } from './stocking-up.js';
import { straightness } from './straightness.js';
import { suspectMoves } from './suspect-moves.js';
import { trend } from './trend.js';

/** The terms that a panel can speak to. The own price comes first, since substitution builds on it. */
export function termsFor(cells: Cells): Term[] {
  const { panel } = cells;
  const hasRivals = cells.groups.length < panel.goods.length;
  const countsItems = panel.follower === 'customers';
  return [
    ownPrice(cells),
    hasRivals && countsItems && recapture(cells),
    hasRivals && priceIndexTerm(cells),
    panel.goods.length >= FEWEST_FOR_TRENDS && panel.follower === 'buyer' && meanMove(),
    !countsItems && pairs(cells),
    // A shop's sales, or a log's, are too few to tell this from the own price's shape, and the fit swings between them.
    !countsItems && panel.follower !== 'log' && straightness(),
    resentment(cells),
    stockingUp(cells),
    aging(cells),
    historyBias(cells),
    trend(cells),
    suspectMoves(cells),
    panel.follower === 'log' && chainWide(cells),
    cycle(cells, 'weekday'),
    cycle(cells, 'hour'),
    season(cells),
    context(cells),
  ].filter((term) => typeof term === 'object');
}
