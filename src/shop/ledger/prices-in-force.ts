/** Prices within this share of each other are the same but for rounding. */
const SAME = 1e-3;

export const isSamePrice = (a: number, b: number): boolean => Math.abs(a - b) <= SAME * b;

/**
 * The price that a line's customers faced in each round.
 *
 * The till outranks the shelf, since a change may not have been posted, or may not have been reported. But where the
 * till bears the shelf price out, a lower mean price in one round alone is a coupon or a bulk order, and to learn from
 * it would take a large order for the effect of its discount. A round with no sale has the price of the nearest
 * one with a sale, under the same shelf price.
 *
 * @param paid NaN where nothing was sold.
 */
export function writePricesInForce(shelf: Float64Array, paid: Float64Array, prices: Float64Array): void {
  prices.set(shelf);
  for (let first = 0, end = 1; first < shelf.length; first = end++) {
    let differs = paid[first] >= 0 && !isSamePrice(paid[first], shelf[first]);
    for (; shelf[end] === shelf[first]; end++)
      differs ||= paid[end] >= 0 && !isSamePrice(paid[end], shelf[end]);
    if (differs && shelf[first] >= 0)
      followTill(shelf[first], paid.subarray(first, end), prices.subarray(first, end));
  }
}

function followTill(shelf: number, paid: Float64Array, prices: Float64Array): void {
  const selling: number[] = [];
  paid.forEach((price, t) => price >= 0 && selling.push(t));
  const isBorneOut = selling.some((t) => isSamePrice(paid[t], shelf));
  selling.forEach((t, k) => {
    const isRepeated =
      isSamePrice(paid[selling[k - 1]], paid[t]) || isSamePrice(paid[selling[k + 1]], paid[t]);
    const isDiscount = isBorneOut && paid[t] < shelf && !isRepeated;
    const from = k === 0 ? 0 : Math.ceil((selling[k - 1] + t) / 2);
    prices.fill(
      isDiscount ? shelf : paid[t],
      from,
      k === selling.length - 1 ? prices.length : Math.ceil((t + selling[k + 1]) / 2),
    );
  });
}
