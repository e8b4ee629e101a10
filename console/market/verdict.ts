import type { Estimate, MarketView, Measure } from '../../streams/http/view/types.js';
import { levelReadings } from '../../streams/io/level-words.js';
import { NOUNS, date, roughly } from '../format.js';

export interface Verdict {
  readonly mood: 'gained' | 'lost' | 'unknown';
  readonly headline: string;
  readonly evidence: readonly string[];
}

const TOO_EARLY = 'Too early to tell';

const MEASURES: Readonly<Record<Measure, string>> = {
  profit: 'profit',
  takings: 'takings',
  partlyCosted: 'takings less known costs',
};

/** What the gain is a gain of. */
export const gainNoun = ({
  kind,
  measure,
  objective,
}: Pick<MarketView, 'kind' | 'measure' | 'objective'>): string =>
  measure ? MEASURES[measure] : objective === 'welfare' ? objective : NOUNS[kind].gain;

const signed = (value: number): string => (value > 0 ? `+${roughly(value)}` : roughly(value));
const range = ({ low, high }: Estimate): string => `between ${signed(low)} and ${signed(high)}`;

/** It speaks of a gain only if the whole interval is above 0, and the control stores do not speak against it. */
export function verdictOf({
  kind,
  gain,
  controlGain,
  period,
  fitting,
  measure,
  objective,
}: Pick<
  MarketView,
  'kind' | 'gain' | 'controlGain' | 'period' | 'fitting' | 'measure' | 'objective'
>): Verdict {
  const [noun, { price }] = [gainNoun({ kind, measure, objective }), NOUNS[kind]];
  const isProfitUnknown = measure !== undefined && measure !== 'profit';
  const what = isProfitUnknown ? `in ${noun}` : noun;
  const check = controlGain ? [`The stores that kept their prices put it ${range(controlGain)}.`] : [];
  if (!gain) {
    const why = fitting
      ? 'It is being worked out…'
      : `There is no figure yet. One needs results at ${price}s other than the starting ones.`;
    return { mood: 'unknown', headline: TOO_EARLY, evidence: [why, ...check] };
  }
  if (gain.low === 0 && gain.high === 0)
    return {
      mood: 'unknown',
      headline: TOO_EARLY,
      evidence: [`The starting ${price}s have stood so far.`, ...check],
    };
  const subject =
    gain.from === undefined
      ? `With the best ${price}s known in place of the starting ones, the change in ${noun} each round`
      : `Compared with keeping the starting prices, the change in ${noun} since ${date(gain.from, period)}`;
  const evidence = [
    `${subject} is 90% likely to be ${range(gain)}.${gain.from === undefined ? '' : ' That counts the cost of the tests.'}`,
    // They name a figure, which an interval that holds 0 cannot bear.
    ...(gain.low > 0 || gain.high < 0 ? levelReadings(gain, signed) : []),
    ...check,
    ...(isProfitUnknown ? ['Costs were missing in that time, so the change in profit is unknown.'] : []),
  ];
  const each = kind === 'shop' ? '' : ' a round, expected';
  if (gain.high < 0)
    return { mood: 'lost', headline: `About ${roughly(-gain.estimate)} less ${what}${each}`, evidence };
  if (controlGain && controlGain.high < 0)
    return { mood: 'lost', headline: 'The comparison stores show a loss', evidence };
  if (gain.low > 0)
    return { mood: 'gained', headline: `About ${roughly(gain.estimate)} more ${what}${each}`, evidence };
  return { mood: 'unknown', headline: TOO_EARLY, evidence };
}
