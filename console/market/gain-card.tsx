import { areaY, line, ruleY } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { MarketView } from '../../streams/http/view/types.js';
import { date, tick, wallTime } from '../format.js';
import { BAND, Chart, INK, MUTED } from '../parts/chart.js';
import { isRevised, keepClaim, lastClaim } from './revision.js';
import { stalenessOf } from './today-card.js';
import { gainNoun, verdictOf } from './verdict.js';

/** Says, until it is dismissed, that a figure which this browser showed no longer holds. */
function Revision({ view }: { readonly view: MarketView }): VNode | null {
  const { name, gain, from: on, fitting, fittedIn } = view;
  const { mood, headline } = verdictOf(view);
  const [claim, setClaim] = useState(() => lastClaim(name));
  const isSettled = !fitting && fittedIn !== null && on !== undefined;
  const isDue = claim !== undefined && isSettled && isRevised(claim, mood, gain);
  const renew = (): void => {
    const shown = gain && on !== undefined && mood !== 'unknown';
    const now = shown
      ? { estimate: gain.estimate, low: gain.low, high: gain.high, mood, headline, on }
      : undefined;
    keepClaim(name, now);
    setClaim(now);
  };
  useEffect(() => {
    if (isSettled && !isDue) renew();
  }, [isSettled, isDue, headline]);
  if (!isDue) return null;
  return (
    <p class="notice">
      <strong>Revised.</strong> On {date(claim.on)} this said “{claim.headline}”. With the sales that were
      added or taken back since, that no longer holds. <button onClick={renew}>Understood</button>
    </p>
  );
}

export function GainCard({ view }: { readonly view: MarketView }): VNode {
  const { gain, gainPath = [], fittedIn, round, period = 'round' } = view;
  const { mood, headline, evidence } = verdictOf(view);
  const path = gain?.from === undefined ? [] : [{ to: gain.from, estimate: 0, low: 0, high: 0 }, ...gainPath];
  const x = ({ to }: { to: string }): Date => wallTime(to);
  const marks = [
    areaY(path, { x, y1: 'low', y2: 'high', fill: BAND }),
    ruleY([0], { stroke: MUTED, strokeDasharray: '4 3' }),
    line(path, { x, y: 'estimate', stroke: INK, strokeWidth: 2 }),
  ];
  const age = round - (fittedIn ?? round);
  return (
    <section class="card gain" aria-labelledby="gain">
      <div>
        <h2 id="gain">{view.kind === 'shop' ? 'Gain so far' : 'Gain'}</h2>
        <p class={`verdict ${mood}`}>{headline}</p>
        <Revision view={view} />
        {evidence.map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
        {gain && <p class="quiet">{stalenessOf(view, Date.now())}</p>}
        {age > 1 && <p class="quiet">{`This was worked out ${age} ${period}s ago.`}</p>}
      </div>
      {path.length > 2 && (
        <figure>
          <Chart
            label={`The change in ${gainNoun(view)} over time. ${headline}.`}
            options={{ marks, y: { tickFormat: tick } }}
          />
          <figcaption>The estimate and its doubt. Zero is leaving the prices alone.</figcaption>
        </figure>
      )}
    </section>
  );
}
