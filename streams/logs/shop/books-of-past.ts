import type { Books } from '../../../src/shop/books.js';
import type { ShopEvent } from '../../../src/shop/intake/events.js';
import { Tally } from '../../../src/shop/intake/tally.js';
import type { ShopProblem } from '../../../src/shop/problem/problem.js';
import { roundedProduct } from '../../../src/shop/problem/terms.js';
import { type LoggedPast, eventsOf } from './events.js';

/** The tally counts in millionths, so smaller prices or quantities than this go through it in a smaller unit. */
const SMALLEST = 0.01;
/** What the least of them becomes, so that its millionths hold all the digits of single precision. */
const SCALED = 1000;

interface Factors {
  readonly price: number;
  readonly units: number;
}

function factorsFor({ goods, stores }: LoggedPast): Factors {
  const least = { price: SMALLEST, units: SMALLEST };
  for (const { terms } of goods) least.price = Math.min(least.price, terms.start);
  for (const line of stores.flatMap(({ lines }) => lines)) {
    for (const price of line.price) if (price < least.price) least.price = price;
    for (const units of line.units) if (units > 0 && units < least.units) least.units = units;
  }
  // Powers of two change no digit of a float.
  const factor = (value: number): number =>
    value < SMALLEST ? 2 ** Math.ceil(Math.log2(SCALED / value)) : 1;
  return { price: factor(least.price), units: factor(least.units) };
}

function scaled(event: ShopEvent, { price, units }: Factors): ShopEvent {
  if (event.type === 'sale')
    return { ...event, price: event.price * price, quantity: event.quantity * units };
  if (event.type === 'price' && event.price) return { ...event, price: event.price * price };
  if (event.type === 'stock' && event.quantity) return { ...event, quantity: event.quantity * units };
  return event;
}

const unscaled = (books: Books, { price, units }: Factors): Books => ({
  ...books,
  goods: books.goods.map((good) => ({ ...good, start: roundedProduct(good.start, 1 / price) })),
  prices: books.prices.map((each) => each / price),
  starts: books.starts.map((each) => each / price),
  rounds: books.rounds.map((round) => ({
    ...round,
    shelf: round.shelf.map((each) => each / price),
    paid: round.paid.map((each) => each / price),
    sold: round.sold.map((each) => each / units),
  })),
});

/** The books once a shop's past has gone through its tally. */
export function booksOf(problem: ShopProblem, past: LoggedPast): Books {
  const factors = factorsFor(past);
  const isScaled = factors.price > 1 || factors.units > 1;
  const tally = new Tally({
    ...problem,
    goods: problem.goods.map((good) => ({ ...good, start: good.start * factors.price })),
  });
  for (const events of eventsOf(past)) {
    for (const event of events) {
      const { isClock, time } = tally.inbox.take(isScaled ? scaled(event, factors) : event);
      if (isClock) tally.advance(time);
    }
  }
  const books = tally.ledger.books();
  return isScaled ? unscaled(books, factors) : books;
}
