import { describe, expect, it } from 'vitest';
import { allowedPricesOf, floorRuleOf, nearestAllowed } from '../../src/shop/rules/allowed-prices.js';
import { audit } from '../../src/shop/rules/audit.js';
import { checkRules } from '../../src/shop/rules/check-rules.js';
import { settle } from '../../src/shop/rules/settle.js';
import { breaksLadder, isAbove, isBelow, isSame } from '../../src/shop/rules/tolerance.js';
import { booksOf, goodOf } from '../support/rule-books.js';

describe('the allowed prices', () => {
  it.each([
    [{ endings: [0.49, 0.99] }, [1.49, 2.99, 4.99], [0.99, 2.5, 5.49]],
    [{ tick: 0.25 }, [1, 2.25, 5], [0.75, 2.3, 5.25]],
    // No ending lies within the bounds, so they alone count.
    [{ endings: [0.99], low: 2.1, high: 2.2 }, [2.1, 2.123, 2.2], [0, 2.09, 2.21, 2.99]],
    [{ endings: [0.99], low: 0, high: 0.5 }, [0.01, 0.5], [0, -1, 0.51]],
    [{ low: 6 }, [5], [4.99, 6]],
  ])('of %j', (fields, inside, outside) => {
    const allowed = allowedPricesOf(goodOf(fields));
    expect([...inside, ...outside].filter((price) => allowed.has(price))).toEqual(inside);
  });

  it.each([
    [{ tick: 0.5 }, 2.24, 2],
    [{ tick: 0.5 }, 2.25, 2.5],
    [{}, Infinity, 5],
    [{ low: 0 }, 0, 0.01],
    [{ tick: 1, low: 2.0011, high: 2.0019 }, 9, 2.0019],
    [{ near: { low: 2, high: 3 } }, 4, 3],
    [{ tick: 1, near: { low: 2.1, high: 2.2 } }, 5, 2],
    [{ tick: 1, near: { low: 2.8, high: 2.9 } }, 1, 3],
  ])('of %j nearest to %d', (fields, wanted, price) =>
    expect(nearestAllowed(goodOf(fields), wanted)).toBe(price),
  );

  it('have the cost for their floor only where that is what holds them up', () => {
    const goods = [
      { low: 1.2, unitCost: 1, tax: 0.2 },
      { low: 1.2, unitCost: 1 },
      { low: 0, unitCost: 0 },
    ];
    expect(goods.map((fields) => floorRuleOf(goodOf(fields)))).toEqual(['cost', 'min', 'min']);
  });
});

it('takes prices that differ only by rounding for one', () => {
  const near = [0.1 + 0.2, 0.3];
  expect([isSame(...near), isAbove(...near), isBelow(0.3, 0.1 + 0.2)]).toEqual([true, false, false]);
  expect([isSame(1e9 + 2e-7, 1e9), isSame(2.000001, 2), isAbove(Infinity, 5)]).toEqual([true, false, true]);
  const ladder = { min: 1.1, max: 1.1 };
  expect([3.3, 3.29, 3.31].map((price) => breaksLadder(ladder, price, 3))).toEqual([false, true, true]);
});

describe('an audit', () => {
  const two = { stores: ['a', 'b'] };
  const ladders = [{ good: 0, over: 1, min: 1, max: 1 }];
  it.each([
    ['max', [{}], {}, [5.01], '0'],
    ['min', [{}], {}, [0.99], '0'],
    ['min', [{ low: 0 }], {}, [0], '0'],
    ['cost', [{ unitCost: 1 }], {}, [0.99], '0'],
    ['tick', [{}], {}, [2.001], '0'],
    ['endings', [{ endings: [0.5] }], {}, [2], '0'],
    ['near', [{ near: { low: 2, high: 3 } }, { near: { low: 2, high: 3 } }], {}, [1.99, 3.01], '0,1'],
    ['onlyDown', [{ onlyDown: true }, { onlyDown: true }], {}, [2.01, 1.99], '0'],
    ['maxStep', Array(4).fill({ maxStep: 0.1 }), {}, [1.79, 1.8, 2.2, 2.21], '0,3'],
    ['hold', Array(4).fill({ hold: 12 }), { round: 13, changedIn: [2, 1, 0, 2] }, [3, 3, 3, 2], '0'],
    ['zones', [{}, {}], { ...two, zones: [[0, 1]] }, [2, 3, 3, 3], '0,1'],
    ['ladders', [{}, {}], { ...two, ladders }, [2, 3, 2, 2], '1,3'],
    ['maxChanges', [{}, {}], { ...two, maxChanges: 1 }, [3, 3, 2, 3], '1,3'],
  ])('finds a breach of %s, and only that', (rule, goods, fields, prices, lines) =>
    expect(audit(booksOf(goods, fields), Float64Array.from(prices))).toEqual(
      lines.split(',').map((line) => ({ line: Number(line), rule })),
    ),
  );

  it.each([
    ['pinned', [{}], { pinned: [1] }, [9]],
    ['off sale', [{}], { offSale: [1] }, [9]],
    ['retired', [{ retired: true }, {}], { ...two, zones: [[0, 1]], ladders }, [9, 8, 2, 2]],
    ['in a control store', [{}], { ...two, controls: [1] }, [2, 9]],
    [
      'tied to one that is off sale',
      [{}, {}],
      { ...two, zones: [[0, 1]], ladders, offSale: [1, 0, 0, 1] },
      [4, 2, 3, 5],
    ],
  ])('passes over a price that is %s', (_, goods, fields, prices) =>
    expect(audit(booksOf(goods, fields), Float64Array.from(prices))).toEqual([]),
  );
});

describe('the check of the rules', () => {
  const narrow = { endings: [0.99], low: 2.1, high: 2.2 };
  const tie = (good, over, min = 1, max = min) => ({ good, over, min, max });

  it('refuses a grid with no price in the bounds, unless a cost or a retirement may pass', () => {
    expect(() => checkRules(booksOf([narrow]))).toThrow(
      'the bounds and the endings: "good 0" has min 2.1, max 2.2, endings 0.99',
    );
    for (const fields of [{ unitCost: 2.1 }, { retired: true }])
      checkRules(booksOf([{ ...narrow, ...fields }]));
  });

  it('says what each ladder at fault asks, and what its goods allow', () => {
    const goods = [{ onlyDown: true, endings: [0, 0.5] }, { low: 3 }];
    const refusal = (ladder) => () => checkRules(booksOf(goods, { ladders: [ladder] }));
    expect(refusal(tie(0, 1, 1, Infinity))).toThrow(
      'no allowed prices keep these ladders: "good 0" must be at least 1 times "good 1". "good 0" has min 1, max 5, endings 0 or 0.5, onlyDown from 2; "good 1" has min 3, max 5, tick 0.01',
    );
    expect(refusal(tie(1, 0, 0, 1.2))).toThrow('"good 1" must be at most 1.2 times');
    expect(refusal(tie(1, 0, 1.1, 1.2))).toThrow('at least 1.1 and at most 1.2 times');
    expect(refusal(tie(1, 0))).toThrow('exactly 1 times');
  });

  it('refuses ties that maxChanges would freeze, and names six', () => {
    const chain = (count, maxChanges, last = {}) =>
      booksOf([...Array(count - 1).fill({}), last], {
        maxChanges,
        ladders: Array.from({ length: count - 1 }, (_, k) => tie(k, k + 1)),
      });
    expect(() => checkRules(chain(8, 7))).toThrow(
      /maxChanges is 7, but ladders tie 8 prices.*"good 5"; and 2 more$/,
    );
    expect(() => checkRules(chain(6, 5))).toThrow(/"good 5"$/);
    for (const books of [chain(3, 3), chain(3, 0), chain(3, 2, { low: 2, high: 2 })]) checkRules(books);
  });
});

it('settles ladders by the least move, either way, and never past the stops', () => {
  const allowed = [0, 1, 2].map(() => allowedPricesOf(goodOf({ tick: 1, high: 99 })));
  const web = {
    allowed,
    ladders: [
      { good: 1, over: 0, min: 2, max: 3 },
      { good: 2, over: 1, min: 2, max: 3 },
    ],
  };
  expect(settle(web, 'up', [1, 1, 20], [99, 99, 99])).toEqual({ places: [3, 7, 20], outcome: 'kept' });
  expect(settle(web, 'down', [50, 40, 20], [1, 1, 1])).toEqual({ places: [5, 10, 20], outcome: 'kept' });
  expect(settle(web, 'down', [2, 40, 90], [1, 1, 1])).toEqual({ places: [2, 6, 18], outcome: 'kept' });
  expect(settle(web, 'up', [1, 1, 20], [2, 99, 99]).outcome).toBe('broken');
});
