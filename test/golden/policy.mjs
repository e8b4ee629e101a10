// It reads much of the books and fits nothing, so its traces change with the transports, the books and the rules alone.
export const policy = ({ goods, weekday }) =>
  goods.map(({ good, store, price, unitCost, stock, context, sales }) => {
    const last = sales.at(-1);
    const mean = sales.reduce((total, { units }) => total + units, 0) / sales.length;
    const isWanted = last?.soldOut || last?.units > mean || stock < 7 * mean;
    const wanted = Math.min(context.rival ?? Infinity, price * (isWanted ? 1.2 : 0.85));
    return { good, store, price: weekday === 6 ? 2 * unitCost : wanted };
  });
