import { from, lastValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { Transcript, problemRecord } from '../../src/problems/transcript.js';
import { policyFor } from '../../src/shop/policy/own-policy.js';
import { learn } from '../../src/problems/learn.js';
import { learnOnStore } from '../../streams/store/index.js';
import { rerunShop } from '../../streams/store/replay/rerun-shop.js';
import { rerun } from '../../streams/store/replay/rerun.js';
import { playOut } from '../support/runs.js';
import { CAFE, TEA, clock, on, sale } from '../support/shop-events.js';

describe('a market of rounds', () => {
  const EXACT = { kind: 'pricing', noisy: false, maxRounds: 4, goods: [TEA] };
  const OPRO = { ...EXACT, algorithm: 'opro', goods: [{ ...TEA, maxQuantity: 9 }] };
  const buyers = ({ prices: [price] }) => ({ quantities: [400 / price ** 4] });

  /** @param edits By round: the problem from then on. */
  function recorded(problem, actions, edits = {}) {
    const transcript = new Transcript(problemRecord(problem));
    actions.forEach(({ prices }, k) => {
      if (edits[k + 1]) transcript.add(problemRecord(edits[k + 1]));
      transcript.add({ type: 'action', round: k + 1, prices });
      transcript.add({ type: 'observation', round: k + 1, ...buyers({ prices }) });
    });
    return transcript;
  }
  const roundsOf = ({ differences }) => differences.map(({ round }) => round);

  it.each([EXACT, OPRO])('replays its own run with no difference, and gives its result', (problem) => {
    const [{ actions, result }, rounds] = [playOut(learn(problem), buyers), []];
    expect(rerun(recorded(problem, actions), (round) => rounds.push(round))).toEqual({
      differences: [],
      result,
    });
    expect(rounds).toEqual(actions.map(({ round }) => round));
  });

  it("goes on from each action that differs, but the paper's algorithms stop at the first", () => {
    const others = [{ prices: [2] }, { prices: [7] }, { prices: [6] }];
    const outcome = rerun(recorded(EXACT, others), () => {});
    expect(outcome).toMatchObject({
      differences: [{ round: 2, recorded: [7], today: [expect.any(Number)] }, { round: 3 }],
      result: { rounds: 3 },
    });
    const paper = rerun(recorded(OPRO, others.slice(1)), () => {});
    expect([roundsOf(paper), paper.result]).toEqual([[1], undefined]);
  });

  it('says where it would have stopped, and judges each round under the problem of its time', () => {
    const { actions } = playOut(learn(EXACT), buyers);
    expect(rerun(recorded({ ...EXACT, maxRounds: 3 }, actions), () => {}).differences).toEqual([
      { round: 4, recorded: actions[3].prices, today: null },
    ]);
    const dearer = { ...EXACT, goods: [{ ...TEA, start: 7, min: 7 }] };
    const edited = recorded(EXACT, actions.slice(0, 3), { 3: dearer });
    expect(rerun(edited, () => {}).differences).toMatchObject([
      { round: 3, today: [expect.toSatisfy((price) => price >= 7)] },
    ]);
  });
});

it("compares a shop's recorded prices with a policy's, price by price", async () => {
  const lines = [];
  const store = { load: () => lines, commit: ({ records }) => void lines.push(...records) };
  const wanting =
    (wants) =>
    ({ round }) =>
      Object.entries(wants[round] ?? {}).map(([good, price]) => ({ good, price }));
  const events = tabulate(3, (k) => [sale(on(k + 1), 5, { id: k }), clock(k + 2)]).flat();
  await lastValueFrom(
    from(events).pipe(
      learnOnStore(CAFE, { store, policy: wanting({ 1: { tea: 3 }, 2: { tea: 4 }, 4: { cake: 5 } }) }),
    ),
  );
  const [other, seen] = [wanting({ 1: { tea: 3 }, 2: { cake: 6 }, 4: { cake: 7 } }), []];
  const { differences, result, ledger } = await rerunShop(
    lines,
    new Map(),
    policyFor({ policy: other }),
    (before, action) => seen.push([before.actionCount, action.round]),
  );
  expect(differences).toEqual([
    {
      round: 2,
      prices: [
        { good: 'tea', recorded: 4, today: 3 },
        { good: 'cake', recorded: 3, today: 6 },
      ],
    },
    { round: 4, prices: [{ good: 'cake', recorded: 5, today: 7 }] },
  ]);
  expect([result.rounds, result.reason, result.prices.map(({ price }) => price), ledger.round]).toEqual([
    3,
    'endOfInput',
    [4, 5],
    4,
  ]);
  expect(seen).toEqual([
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 4],
  ]);
});
