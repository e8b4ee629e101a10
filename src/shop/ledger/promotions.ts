import type { Books } from '../books.js';
import type { Promotion, Shelves } from './shelves.js';

/** Of those that overlap, the last to be announced. */
export const promotionIn = ({ promotions }: Shelves, line: number, round: number): Promotion | undefined =>
  promotions.get(line)?.findLast(({ first, last }) => first <= round && round <= last);

export function keepPromotions(
  { promotions }: Shelves,
  line: number,
  isKept: (promotion: Promotion) => boolean,
): void {
  const kept = promotions.get(line)?.filter(isKept) ?? [];
  if (kept.length > 0) promotions.set(line, kept);
  else promotions.delete(line);
}

/**
 * A policy sees a line that is entering, on or leaving a promotion as pinned at its regular price. So no rule or
 * other price follows the promotion's.
 */
export function asRegular(shelves: Shelves, round: number): Pick<Books, 'prices' | 'pinned' | 'promoted'> {
  const { promotions, regular, offSale, goods } = shelves;
  const promoted = new Map<number, { price: number; was: number }>();
  for (const line of new Set([...regular.keys(), ...promotions.keys()])) {
    const price = promotionIn(shelves, line, round)?.price ?? regular.get(line);
    const { retired } = goods[Math.floor((line * goods.length) / offSale.length)].terms;
    if (price !== undefined && !retired && !offSale[line])
      promoted.set(line, { price, was: shelves.prices[line] });
  }
  if (promoted.size === 0) return { prices: shelves.prices, pinned: shelves.pinned };
  const [prices, pinned] = [shelves.prices.slice(), shelves.pinned.slice()];
  for (const line of promoted.keys()) [prices[line], pinned[line]] = [regular.get(line) ?? prices[line], 1];
  return { prices, pinned, promoted };
}
