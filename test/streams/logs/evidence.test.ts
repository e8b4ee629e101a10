// Advice needs evidence that a shelf price moved. Each log here is made so that the wrong reading advises a change.
import { randomPoisson } from 'd3-random';
import { describe, expect, it } from 'vitest';
import { seeded } from '../../../src/math/random.js';
import { median, tabulate } from '../../../src/math/vector.js';
import { reviewed } from '../../support/daily-logs.js';
import { cents, dayOf } from '../../support/till-exports.js';

const DAYS = 120;
const random = seeded('evidence');
const count = (mean) => randomPoisson.source(random)(mean)();
/** A level from 0 that lasts for 5 days at a time. */
const spell = (day, levels = 2, key = '') => Math.floor(levels * seeded('spell', key, Math.floor(day / 5))());
const daily = (rowsOf) =>
  tabulate(DAYS, (day) => [rowsOf(day)].flat().map((row) => ({ date: dayOf(day), ...row }))).flat();
const goodsOf = async (rows, flags?) => (await reviewed(rows, flags)).flatMap(({ goods }) => goods);
const verdicts = (goods) =>
  goods.map(({ price, recommended, elasticity }) => [price, recommended, elasticity]);

/** Two kinds at fixed prices of 4 and 5. The cheaper comes in spells, and brings more sales. */
const twoKinds = (fields) =>
  daily((day) =>
    tabulate(count(spell(day) ? 14 : 5), () => {
      const isCheap = random() < (spell(day) ? 0.93 : 0.05);
      return { product: 'soap', quantity: 1, cost: 1, price: isCheap ? 4 : 5, ...fields(isCheap) };
    }),
  );

describe('is no move of a price:', () => {
  it.each(['Größe', 'Filial'])('a difference between sizes or stores, under %s', async (heading) => {
    const goods = await goodsOf(
      twoKinds((isCheap) => ({ [heading]: isCheap ? 'a' : 'b' }))
        .filter((_, k) => k % 9 > 0)
        .concat(
          daily(() =>
            [4, 5].map((price) => ({
              product: 'soap',
              quantity: 1,
              cost: 1,
              price,
              [heading]: price < 5 ? 'a' : 'b',
            })),
          ),
        ),
    );
    expect(verdicts(goods)).toEqual([
      [4, null, null],
      [5, null, null],
    ]);
  });

  it.each(['customer', 'Fair'])(
    'a difference between those who come at different times, under %s',
    async (heading) => {
      const rows = daily((day) => ({
        [heading]: ['Ash', 'Elm', 'Oak'][spell(day, 3)],
        product: 'flour',
        price: 10 - spell(day, 3),
        quantity: count(40 * 1.5 ** spell(day, 3)),
        cost: 3,
      }));
      expect(verdicts(await goodsOf(rows))).toEqual([[10, null, null]]);
      expect((await goodsOf(rows, { buyer: 'none' }))[0].elasticity).toBeLessThan(-2);
    },
  );

  it("a members' total on the days that nobody else bought", async () => {
    const rows = daily((day) => [
      { product: 'soap', price: 4, quantity: count(spell(day) ? 90 : 30), cost: 1 },
      ...(spell(day) && day % 5 < 2 ? [] : [{ product: 'soap', price: 5, quantity: count(20), cost: 1 }]),
    ]);
    expect(verdicts(await goodsOf(rows))).toEqual([[5, null, null]]);
  });

  it('a price that goes by the size of the order', async () => {
    const rows = daily(() => {
      const quantity = 10 + Math.floor(50 * random());
      return { product: 'tile', quantity, price: quantity < 35 ? 5 : 4.5, cost: 1 };
    });
    expect(verdicts(await goodsOf(rows))).toEqual([[5, null, null]]);
  });

  it('extras that no column names', async () => {
    const rows = daily(() =>
      tabulate(count(6), () => ({ item: 'tea', qty: 1, 'net sales': random() < 0.3 ? 6 : 5 })),
    );
    expect(verdicts(await goodsOf(rows))).toEqual([[5, null, null]]);
  });

  it('extras that some buyers choose', async () => {
    const rows = twoKinds((isCheap) => ({ toppings: isCheap ? '' : `nuts ${count(20)}` }));
    expect(verdicts(await goodsOf(rows))).toEqual([[4, null, null]]);
  });

  it("one buyer's discount", async () => {
    const rows = daily(() => {
      const [quantity, off] = [1 + count(1), [0, 0.1, 0.25][Math.floor(3 * random())]];
      return { item: 'kite', quantity, 'gross sales': 30 * quantity, 'net sales': 30 * quantity * (1 - off) };
    });
    expect(
      verdicts(await goodsOf([...rows, { ...rows.at(-1), 'net sales': rows.at(-1)['gross sales'] / 2 }])),
    ).toEqual([[30, null, null]]);
  });

  it('an average over bundles', async () => {
    const rows = daily((day) => {
      const [alone, bundled] = [count(50), count(spell(day) ? 25 : 4)];
      return { product: 'bun', units: alone + bundled, revenue: cents(3 * alone + 1.2 * bundled), cost: 1 };
    });
    expect(await goodsOf(rows)).toMatchObject([
      { recommended: null, elasticity: null, doubt: 'the log shows no shelf price' },
    ]);
  });

  it('a new price on each receipt', async () => {
    const rows = daily((day) => {
      const price = cents(20 + 30 * random());
      return { invoice: day, product: 'repair', price, quantity: 1 + count(6000 / price ** 2), cost: 2 };
    });
    expect(await goodsOf(rows)).toMatchObject([{ recommended: null, doubt: 'the log shows no shelf price' }]);
  });

  it('a price that follows the two days on which a stall opens', async () => {
    const rows = daily((day) =>
      day % 7 === 1 || day % 7 === 5
        ? {
            product: 'eggs',
            price: day % 7 === 1 ? 3.5 : 3,
            quantity: count(day % 7 === 1 ? 300 : 900),
            cost: 1,
          }
        : [],
    );
    expect(await goodsOf(rows)).toMatchObject([
      { recommended: null, doubt: 'its price moved only with something else' },
    ]);
  });
});

/** Its price of 5 is the best at an elasticity of −2. */
const priceOn = (day, key?) => [4, 4.5, 5, 5.5, 6][day >= DAYS - 5 ? 2 : spell(day, 5, key)];
const sold = (price, elasticity = -2, usual = 100) => count(usual * (price / 5) ** elasticity);
const rightly = (day) => ({ product: 'jam', price: priceOn(day), quantity: sold(priceOn(day)), cost: 2.5 });

async function expectElasticity(rows, elasticity, flags?) {
  const goods = await goodsOf(rows, flags);
  expect(Math.abs(median(goods.map((good) => good.elasticity)) - elasticity)).toBeLessThan(0.2 * -elasticity);
  return goods;
}

describe('the true effect of a price shows through', () => {
  it.each(['Credit Note', 'Refund', 'Gutschrift'])('rows of a %s with units above 0', async (word) => {
    const rows = daily((day) => {
      const undone =
        priceOn(day) < 5 ? ['Invoice', word].map((type) => ({ ...rightly(day), quantity: 60, type })) : [];
      return [{ ...rightly(day), type: 'Invoice' }, ...undone];
    });
    await expectElasticity(rows, -2);
  });

  it.each(['currency', 'price'])('a second currency, named under %s', async (column) => {
    const inCurrency = (row, sign) => ({ ...row, [column]: column === 'price' ? sign + row.price : sign });
    const rows = daily((day) => [
      inCurrency(rightly(day), '£'),
      inCurrency({ ...rightly(day), price: cents(1.3 * priceOn(day)) }, '$'),
    ]);
    await expect(goodsOf(rows)).rejects.toThrow("give --currency '£' or --currency '$'");
    expect(await expectElasticity(rows, -2, { currency: '£' })).toMatchObject([{ price: 5 }]);
    const few = rows.filter((_, k) => k % 2 === 0 || k % 30 === 1);
    expect(await goodsOf(few)).toEqual(await goodsOf(few, { currency: '£' }));
  });

  it.each([1, 0.5])(
    'a code that comes with each cut, and that a share of %d of the orders use',
    async (share) => {
      let order = 0;
      const rows = daily((day) =>
        tabulate(20, (k) => {
          const hasCode = priceOn(day) < 5 && k < 20 * share;
          const quantity = sold(priceOn(day) * (hasCode ? 0.7 : 1), -1, 20);
          const discount = hasCode ? cents(0.3 * priceOn(day) * quantity) : 0;
          return { 'order id': order++, ...rightly(day), quantity, 'order discount': discount };
        }),
      );
      const [{ elasticity }] = await goodsOf(rows);
      const [careless] = await goodsOf(rows, { discount: 'none' });
      expect(Math.abs(elasticity + 1)).toBeLessThan(0.2);
      expect(careless.elasticity).toBeLessThan(-1.3);
    },
  );

  it('free units that come with each cut', async () => {
    const rows = daily((day) => {
      if (priceOn(day) > 4) return rightly(day);
      const paid = 2 * sold(4);
      return [
        { ...rightly(day), quantity: paid },
        { ...rightly(day), quantity: paid / 2, price: 0 },
      ];
    });
    await expectElasticity(rows, -2);
    expect((await reviewed(rows))[0].warnings.join()).toContain('on offer');
  });

  it("a discount that everybody got, as a period's total or in every row", async () => {
    const discounted = (day, quantity) => ({
      product: 'jam',
      price: 6,
      quantity,
      'net sales': priceOn(day) * quantity,
      cost: 2.5,
    });
    await expectElasticity(
      daily((day) => discounted(day, sold(priceOn(day)))),
      -2,
    );
    await expectElasticity(
      daily((day) => tabulate(sold(priceOn(day), -2, 40), () => discounted(day, 1))),
      -2,
    );
  });

  it('sizes that each sell too seldom to show their shared price', async () => {
    const rows = daily((day) =>
      tabulate(14, (size) =>
        tabulate(sold(priceOn(day), -3, 0.3), () => ({
          product: `Sock - ${size}`,
          price: priceOn(day),
          quantity: 1,
        })),
      ).flat(),
    );
    const [{ goods, crossEffects }] = await reviewed(rows);
    expect([new Set(goods.map(({ price }) => price)), crossEffects]).toEqual([new Set([5]), []]);
    expect(median(goods.map(({ elasticity }) => elasticity))).toBeLessThan(-2);
  });

  it('stores under an unknown heading, whose prices change every day', async () => {
    const rows = daily((day) =>
      ['a', 'b'].map((Sklep) => ({ ...rightly(5 * day + (Sklep === 'a' ? -2000 : -4000)), Sklep })),
    );
    expect(await expectElasticity(rows, -2)).toHaveLength(2);
  });

  it('a label that names each spell of a price, and never comes back', async () => {
    await expectElasticity(
      daily((day) => ({ ...rightly(day), batch: `b${Math.floor(day / 5)}` })),
      -2,
    );
  });

  it('the rounding of totals before tax', async () => {
    const rows = daily((day) => {
      const { price, ...row } = rightly(day);
      return { ...row, revenue: cents((price * row.quantity) / 1.19) };
    });
    await expectElasticity(rows, -2);
  });
});

it('asks before it stacks the rows of many retailers that have no dates', async () => {
  const rows = tabulate(300, (k) => ({
    chain: `c${k % 10}`,
    units: count(400 - 30 * (k % 10)),
    price: cents(2 + (k % 10) / 10 + random() / 50),
  }));
  await expect(reviewed(rows)).rejects.toThrow('--market chain');
  expect(await reviewed(rows, { market: 'chain' })).toHaveLength(10);
});

it.each([
  ['"2 x Jam, 1 x Mug"', 'lists several goods'],
  [undefined, 'no column gives a price'],
])('refuses rows that are whole orders: %s', async (items, words) => {
  const rows = daily(() =>
    tabulate(3, () =>
      items ? { items: 3, description: items, total: 9 } : { total: count(20), jam: count(1), mug: count(1) },
    ),
  );
  await expect(reviewed(rows)).rejects.toThrow(words);
});

it('advises whole units of money where every price is one', async () => {
  const rows = daily((day) => ({
    product: 'udon',
    price: 94 * priceOn(day) + 1,
    quantity: sold(priceOn(day), -0.5),
    cost: 200,
  }));
  const [{ price, recommended }] = await goodsOf(rows);
  expect([price, recommended]).toEqual([471, 518]);
});
