import { describe, expect, it } from 'vitest';
import { mean, tabulate } from '../../src/math/vector.js';
import { dailyRows, noise, reviewed, spells, trials } from '../support/daily-logs.js';

const goodsOf = async (recipe, flags?, rules?) =>
  (await reviewed(dailyRows({ days: 140, elasticities: [-2], ...recipe }), flags, rules)).flatMap(
    ({ goods }) => goods,
  );
const moveOf = ({ price, recommended }) => recommended / price - 1;
const isWeekend = ({ day }) => day % 7 > 4;
const endingAt = (price, earlier) => (at) => (at.day >= 133 ? price : earlier(at));

describe('a price that came with something else', () => {
  const isSummer = ({ day }) => [5, 6, 7].includes(new Date(Date.UTC(2024, 0, 1 + day)).getUTCMonth());
  const isFair = ({ day }) => day % 20 < 4;
  const inMay = ({ day }) => day >= 60 && day < 85;
  const traps: Record<string, { when; control?; days?; more? }> = {
    'followed the day of the week': { when: isWeekend },
    'changed once, in 2024-03-11': { when: ({ day }) => day >= 70 },
    'changed twice, in 2024-03-01 and 2024-03-26': { when: inMay },
    'followed the time of year': { when: isSummer, days: 790 },
    'moved with the controls': {
      when: isFair,
      more: (at) => ({ fair: Number(isFair(at)) }),
      control: 'fair',
    },
  };

  describe.each(Object.entries(traps))('as where it %s', (words, { when, control, ...rest }) => {
    // Demand slumps whenever the price is up, so the elasticity looks like −5.
    const recipe = { ...rest, lift: (at) => (when(at) ? 0.45 : 1) };

    it('gets no figure and no advice, and a test', async () => {
      const [good] = await goodsOf({ ...recipe, price: (at) => (when(at) ? 6.5 : 5) }, { control });
      expect(good).toMatchObject({
        elasticity: null,
        recommended: null,
        reason: expect.stringContaining(words),
      });
      expect(good.test).toMatch(/^sell it at [\d.]+ and [\d.]+ by turns, 7 days at a time, for \d+ days/);
    });

    it('is judged by its other moves alone', async () => {
      const price = (at) => (when(at) ? 6.5 : 5) * (Math.floor(at.day / 3) % 2 ? 1.03 : 0.97);
      const [good] = await goodsOf({ ...recipe, price, usual: 2000 }, { control });
      expect(good.elasticity).toBeCloseTo(-2, 0);
      expect(good.evidence).toContain(`${words}, which is set aside`);
    });
  });

  it('gets no advice from rises that went with a long decline', async () => {
    const [good] = await goodsOf({
      price: ({ day }) => 5 + 0.3 * Math.floor(day / 35),
      lift: ({ day }) => 1 - day / 250,
    });
    expect(good.recommended ?? good.price).toBe(good.price);
  });
});

describe('the next price', () => {
  it('is today’s where that is already best', async () => {
    const goods = await goodsOf({ elasticities: [-2, -2, -2], price: endingAt(5, spells(7)) });
    expect(goods.map(({ recommended }) => recommended)).toEqual([5, 5, 5]);
  });

  it('goes towards the best price, in whole cents, with a gain that is clear and true', async () => {
    const goods = await goodsOf({ elasticities: [-1.4, -4], price: endingAt(5, spells(7)), usual: 400 });
    expect(goods.map(({ recommended }) => recommended)).toEqual([5.5, 4.5]);
    [-1.4, -4].forEach((elasticity, i) => {
      const { recommended, gain } = goods[i];
      const truth = 400 * ((recommended / 5) ** elasticity * (recommended - 2.5) - 2.5);
      expect([gain.low > 0, gain.low < truth, truth < gain.high]).toEqual([true, true, true]);
    });
  });

  it('is a step up for an inelastic good, even from the highest price seen', async () => {
    const [good] = await goodsOf({
      elasticities: [-0.5],
      price: (at) => Math.min(5, endingAt(5, spells(7, 4.5))(at)),
      usual: 400,
    });
    expect(good.recommended).toBe(5.5);
  });

  it('starts from a clearance price that has stood, however deep', async () => {
    const [good] = await goodsOf({
      elasticities: [-0.5],
      cost: 0.1,
      price: ({ day }) => (day < 100 ? 6 : 0.5),
    });
    expect(good.price).toBe(0.5);
  });

  it('is never an average', async () => {
    const rows = dailyRows({ days: 140, elasticities: [-2], price: endingAt(5, spells(7)) });
    const [{ goods }] = await reviewed(rows.map((row) => ({ ...row, price: Number(row.price) + 0.00317 })));
    expect(goods[0]).toMatchObject({ recommended: null, doubt: 'no clear gain' });
  });

  it('has one of the endings', async () => {
    const rules = { maxStep: 0.25, endings: [0.49, 0.99] };
    const goods = await goodsOf(
      { elasticities: [-1.3, -4], price: endingAt(5, spells(7)), usual: 400 },
      {},
      rules,
    );
    expect(goods.map((good) => [Math.sign(moveOf(good)), String(good.recommended).slice(1)])).toEqual([
      [1, expect.stringMatching(/^\.[49]9$/)],
      [-1, expect.stringMatching(/^\.[49]9$/)],
    ]);
  });

  it('allows for tax', async () => {
    // Net of 25%, the best price is 2 · 2.5 · 1.25.
    const recipe = { price: endingAt(5, spells(7)), usual: 400 };
    expect((await goodsOf(recipe, { tax: '25%' }))[0].recommended).toBeGreaterThan(5.2);
    expect((await goodsOf(recipe))[0].recommended).toBe(5);
  });

  it('rests on the costs that are known', async () => {
    const recipe = {
      elasticities: [-3, -3],
      price: endingAt(5, spells(7)),
      more: ({ good }) => ({ cost: good ? '' : 4.5 }),
    };
    const [costed, uncosted] = await goodsOf(recipe);
    expect(costed.recommended).toBe(5.5);
    expect(uncosted).toMatchObject({ recommended: null, unitCost: null, doubt: 'no cost' });
  });
});

describe('today’s price', () => {
  const tillLines = (recipe) =>
    dailyRows({ days: 60, elasticities: [-2], price: () => 5, ...recipe }).flatMap(({ quantity, ...row }) =>
      tabulate(Number(quantity), () => ({ ...row, quantity: 1 })),
    );

  it.each([
    [138, 5],
    [146, 4],
  ])('after %d days of cuts that last a week is %d', async (days, price) => {
    const [good] = await goodsOf({ days, price: ({ day }) => (day % 35 >= 28 || day >= 133 ? 4 : 5) });
    expect(good.price).toBe(price);
  });

  it('is that of most days, on whichever day the log ends', async () => {
    const [good] = await goodsOf({ price: (at) => (isWeekend(at) ? 6 : 5) });
    expect(good.price).toBe(5);
  });

  it('is not that of an unfinished day, or of one last line', async () => {
    const lines = tillLines({ elasticities: [-2, -2] });
    const odd = { ...lines[0], date: '2024-03-01', price: 2.5 };
    const [unfinished] = await reviewed([...lines, odd, odd, odd, odd]);
    expect([unfinished.periods, unfinished.goods[0].price]).toEqual([60, 5]);
    const others = tillLines({ days: 61, elasticities: [-2, -2] }).filter(
      ({ date, product }) => date === odd.date && product !== odd.product,
    );
    expect((await reviewed([...lines, ...others, odd]))[0].goods[0].price).toBe(5);
  });

  it('earns what a day without a promotion does, though the log ends on one', async () => {
    const isOn = ({ day }) => day % 35 >= 21;
    const price = (at) => endingAt(5, spells(3))(at);
    const recipe = {
      elasticities: [-4],
      price,
      lift: (at) => (isOn(at) ? 3 : 1),
      more: (at) => ({ stand: Number(isOn(at)) }),
      usual: 400,
    };
    const [{ price: today, recommended, gain }] = await goodsOf(recipe, { control: 'stand' });
    const profit = (at) => 400 * (at / 5) ** -4 * (at - 2.5);
    expect(gain.estimate / (profit(recommended) - profit(today))).toBeCloseTo(1, 0);
  });

  it('comes with a warning of a cost that has just jumped', async () => {
    const rows = dailyRows({
      days: 30,
      elasticities: [-2],
      price: spells(3),
      more: ({ day }) => ({ cost: day < 28 ? 2 : 4 }),
    });
    expect((await reviewed(rows))[0].warnings.join()).toContain('good 0, at 4 against 2');
  });
});

describe('prices that always moved together', () => {
  // Each alone has an elasticity of −4, but half of what it loses goes to the other.
  const recipe = (cost) => ({
    elasticities: [-4, -4],
    price: (at) => endingAt(5, spells(7))({ ...at, good: 0 }),
    lift: ({ good }, prices) => (prices[1 - good] / 5) ** 2,
    usual: 400,
    cost,
  });

  it.each([
    [1, -0.1],
    [2.5, 0],
    [4, 0.1],
  ])('move together by their common elasticity, at a cost of %d', async (cost, move) => {
    for (const good of await goodsOf(recipe(cost))) {
      expect(good.elasticity).toBeCloseTo(-2, 0);
      expect(moveOf(good)).toBeCloseTo(move, 2);
      expect(good.evidence).toContain('a move of them all');
    }
  });
});

describe('a chain', () => {
  const inStore = (at) => spells(4, 5, at.store)(at);

  it('gives each store a price that its own sales could not support', async () => {
    const rows = dailyRows({
      days: 12,
      stores: 30,
      elasticities: [-2],
      cost: 3.8,
      price: inStore,
      usual: 30,
    });
    const goods = (await reviewed(rows)).flatMap((market) => market.goods);
    expect(mean(goods.map(({ elasticity }) => elasticity))).toBeCloseTo(-2, 0);
    expect(goods.filter((good) => moveOf(good) > 0).length).toBeGreaterThan(15);
    expect(goods.filter((good) => moveOf(good) < 0)).toEqual([]);
    expect((await reviewed(rows, { only: 'shop 0' }))[0].goods[0].recommended).toBeNull();
  });

  it('does not count one lucky day in every store as many days', async () => {
    const width = async (stores) => {
      const lift = ({ day, good }) => Math.exp(0.3 * noise('luck', day, good));
      const [{ elasticityInterval }] = await goodsOf({
        days: 50,
        elasticities: [-2, -2, -2],
        price: spells(1),
        lift,
        stores,
        usual: 300,
      });
      return elasticityInterval[1] - elasticityInterval[0];
    };
    expect((await width(20)) / (await width(1))).toBeGreaterThan(0.7);
  });

  it('learns from what differed between stores, where cuts in all of them came with advertising', async () => {
    const isAdvertised = ({ day, good }) => noise('advert', day, good) > 0.5;
    const [good] = await goodsOf({
      days: 80,
      stores: 6,
      elasticities: [-2, -2],
      price: (at) => 5 * (isAdvertised(at) ? 0.8 : 1) * Math.exp(0.05 * noise(at.day, at.good, at.store)),
      lift: (at) => (isAdvertised(at) ? 1.5 : 1),
      usual: 300,
    });
    expect(good.elasticity).toBeCloseTo(-2, 0);
    expect(good.evidence).toContain('between markets');
  });

  it('scores every store on periods that no store’s fit has seen', async () => {
    const rows = dailyRows({ days: 50, stores: 3, elasticities: [-2, -3], price: inStore });
    // The first store's log runs on, after the others', and what they sold last is changed.
    const shorter = rows.filter(({ store, date }) => store === 'shop 0' || date < '2024-02-15');
    const altered = shorter.map((row) =>
      row.store !== 'shop 0' && row.date >= '2024-02-10'
        ? { ...row, quantity: 2 * Number(row.quantity) }
        : row,
    );
    const [before, after] = await Promise.all(
      [shorter, altered].map((log) => reviewed(log, { holdout: 0.2 })),
    );
    expect(before.map(({ holdout }) => holdout.periods)).toEqual([10, 5, 5]);
    expect(after[0].holdout).toEqual(before[0].holdout);
    expect(after[1].holdout.rmse).toBeGreaterThan(3 * before[1].holdout.rmse);
  });
});

it('judges a good among hundreds by what its rivals lose too', async () => {
  // A cut of one price wins its sales from the rest, so its elasticity of −4 would mislead.
  const goods = await goodsOf({
    days: 140,
    elasticities: tabulate(120, () => -4),
    price: (at) => endingAt(5, (later) => spells(7)(later) * spells(5, 1, 'all')({ ...later, good: 0 }))(at),
    lift: (_, prices) => Math.exp(3 * mean(prices.map((price) => Math.log(price / 5)))),
    cost: 2.5,
  });
  expect(mean(goods.map(({ elasticity }) => elasticity))).toBeCloseTo(-4, 0);
  expect(goods.filter((good) => moveOf(good) < 0)).toEqual([]);
  expect(goods.filter((good) => moveOf(good) > 0).length).toBeGreaterThan(100);
});

it.each([7, 20])('is seldom wrong where demand wanders and prices stand for %d days', async (spell) => {
  const { intervals, held, changes, losses, won, claimed } = await trials(40, spell);
  expect(held / intervals).toBeGreaterThan(0.85);
  expect(changes).toBeGreaterThan(20);
  expect(losses / changes).toBeLessThan(0.06);
  expect(claimed / won).toBeLessThan(1.5);
});
