import type { Brake } from '../../../src/shop/books.js';
import type { ShopWarning } from '../../../src/shop/machine/messages.js';
import { counted } from '../../../streams/io/words.js';
import { shortened } from '../../text/names.js';
import type { ShopView } from './view.js';

/** They stand near the top, and must not push the charts away. */
const BRAKES_SHOWN = 5;

/** A journal keeps a brake's reason, and not its message. */
const REASONS: Readonly<Record<Brake['reason'], string>> = {
  budget: 'learning had used its budget.',
  losing: 'the shop was doing worse than at its starting prices.',
  unexplained: 'the model no longer explained the sales.',
};

/** The latest brakes, and each rule that yielded. `heard` has the learner's own words, where they are known. */
export function warningsSection(
  { trace: { brakes, yielded }, dates }: Pick<ShopView, 'trace' | 'dates'>,
  heard: readonly ShopWarning[] = [],
): string[] {
  const earlier = brakes.length - BRAKES_SHOWN;
  return [
    ...(earlier > 0
      ? [`Not listed: ${counted(earlier, 'earlier brake')}, from ${dates.words(brakes[0].round)} on.`]
      : []),
    ...brakes.slice(-BRAKES_SHOWN).map(({ round, reason }) => {
      const why =
        heard.find((warning) => warning.round === round && warning.reason === reason)?.message ??
        REASONS[reason];
      return `The brake went on, ${dates.words(round)}: ${why}`;
    }),
    ...[...yielded].map(
      ([rule, { round, good, times }]) =>
        `The rule "${rule}" had to yield ${counted(times, 'time')}, first for ${shortened(good)} on ${dates.words(round)}.`,
    ),
  ];
}
