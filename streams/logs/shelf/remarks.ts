const SENTENCES = {
  mistyped: (count, first) =>
    `Rows left out as mistyped, with a price ten times off the usual: ${count}. One is ${first}.`,
  free: (count, first) =>
    `Rows that were free, whose units are not counted as demand: ${count}. One is ${first}.`,
  reversed: (count) => `Sales cancelled by a reversal, in whole or in part: ${count}.`,
  returned: (count, first) =>
    `Returns that match no sale, and are not taken off any: ${count}. One is ${first}.`,
  merged: (count) => `Rows added to another of the same good and period: ${count}.`,
  bulk: (count, first) =>
    `Rows at a bulk or trade price: ${count}. One is ${first}. They are no change of price, and their units are not counted as demand at the shelf price.`,
  beside: (count, first) =>
    `Rows at another price beside the shelf price, such as a member's or a coupon's: ${count}. One is ${first}. They are no change of price, and their units count as demand at the shelf price.`,
  offer: (count, first) =>
    `Periods in which a good was on offer, with free units or discounts for some buyers: ${count}. One is ${first}. They are no change of price, and their lift in sales is allowed for.`,
  unshelved: (count, first) =>
    `Goods whose rows show no shelf price, only averages or a new price on each row: ${count}. One is ${first}. Each is given one price throughout. Export single sales with their prices to have advice.`,
  closed: (count, first) =>
    `Periods in which nothing sold, taken as closed: ${count}. The first is ${first}.`,
  quiet: (count) => `Periods in which nothing sold, taken as open because sales are so slow: ${count}.`,
  unsold: (count) => `Periods in which a good has no row, and is taken to have sold 0: ${count}.`,
  unknown: (count) =>
    `Periods in which a good has no row that can be used, and is unlikely to have sold nothing: ${count}. Its sales then count as unknown, not as 0.`,
  ended: (count, first) => `Goods that seem to be no longer on sale: ${count}. One is ${first}.`,
  soldOut: (count) => `Periods in which a good sold out, so that demand was at least its sales: ${count}.`,
  promoted: (count, first) =>
    `Goods that end the log at a promotion's or a weekend's price, so that today's price is their latest regular one: ${count}. One is ${first}.`,
  unfinished: (_, first) =>
    `The last period, ${first}, has so few rows that it seems unfinished, and is left out.`,
  newCost: (count, first) =>
    `Goods whose last cost is far from the one used: ${count}. One is ${first}. If it will last, give it with --problem before taking the advice.`,
  borrowed: (count, first) =>
    `Goods with no cost here, which take that of the other markets: ${count}. One is ${first}.`,
  foreign: (count, first) => `Goods passed over because the problem lacks them: ${count}. One is ${first}.`,
} satisfies Record<string, (count: string, first: string) => string>;

export type Remark = keyof typeof SENTENCES;

/** Counts what is done to one store's rows, and keeps the first example of each kind. */
export class Remarks {
  private readonly found = new Map<string, { count: number; first: string }>();

  add(kind: Remark, count = 1, example?: () => string): void {
    const known = this.found.get(kind);
    if (known) known.count += count;
    else if (count > 0) this.found.set(kind, { count, first: example?.() ?? '' });
  }

  sentences(): string[] {
    return Object.entries(SENTENCES).flatMap(([kind, sentence]) => {
      const known = this.found.get(kind);
      return known ? sentence(known.count.toLocaleString('en-US'), known.first) : [];
    });
  }
}
