import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { drive } from '../../src/core/drive.js';
import { OverBudget } from '../../src/core/machine.js';
import { machineFor } from '../../src/index.js';
import { resume } from '../../src/problems/resume.js';
import { RoundMachine } from '../../src/problems/round-machine.js';
import { inPlace } from '../../src/problems/round-policy.js';
import { CAFE, TEA } from '../support/shop-events.js';

const PRICING = { kind: 'pricing', goods: [TEA] };
const DEARER = { ...PRICING, goods: [{ ...TEA, start: 6, min: 6 }] };
const seen = (round) => ({ type: 'input', message: { round, quantities: [9] } });
const edit = (problem) => ({ type: 'edit', problem });

/** `send` gives what a request brings, a word for each message. */
function driven(machine, policy) {
  const [requests, said, records] = [new Subject(), [], []];
  const store = { commit: (turn) => void records.push(...turn.records.map(({ type }) => type)) };
  requests.pipe(drive(machine, policy, { store })).subscribe({
    next: ({ type, refusal, round }) => said.push(refusal?.message ?? [type, round].join(' ').trim()),
    error: ({ message }) => said.push(`failed: ${message}`),
  });
  return { opening: said.splice(0), records, send: (...list) => (requests.next(list), said.splice(0)) };
}

function inService(origin = { history: [] }, options = {}) {
  const [inner, state] = [inPlace(resume), { fault: undefined, fresh: [] }];
  const policy = (question) => {
    state.fresh.push(question.isFresh);
    if (state.fault) throw state.fault;
    return inner(question);
  };
  const machine = new RoundMachine(PRICING, origin, { keepsRounds: true, ...options });
  return Object.assign(state, { machine }, driven(machine, policy));
}
const TOO_SLOW = new OverBudget('time', 'it took a day');

describe('a market of rounds', () => {
  it('records each round once, and keeps its leader', () => {
    const run = inService();
    expect([run.opening, run.send(seen(1), seen(1))]).toEqual([['action 1'], ['action 2', 'ack', 'ack']]);
    expect([run.records.join(), run.fresh]).toEqual([
      'problem,action,observation,action',
      [true, false, false],
    ]);
  });

  it('is resumed in silence by a service, which starts its leader only when it is needed', () => {
    const first = inService();
    first.send(seen(1));
    expect(inService(first.machine.transcript).opening).toEqual(['action 2']);
    const run = inService(first.machine.transcript, { repeats: false });
    expect([run.opening, run.send(seen(2)), run.fresh, run.records]).toEqual([
      [],
      ['action 3', 'ack'],
      [true],
      ['observation', 'action'],
    ]);
  });

  it('is set aside past its budget, refuses observations, and goes on after an edit', () => {
    const run = inService();
    run.fault = TOO_SLOW;
    expect(run.send(seen(1))).toEqual([
      'setAside 1',
      expect.stringContaining('the market is set aside; send its problem again'),
    ]);
    expect(run.send(edit(PRICING))).toEqual(['the edit could not be tried: it took a day']);
    run.fault = undefined;
    expect(run.send(seen(1))).toEqual([expect.stringContaining('set aside')]);
    expect(run.send(edit(PRICING), seen(1))).toEqual(['ack', 'action 2', 'ack']);
    expect(run.records.join()).toBe('problem,action,observation,action');
  });

  it('has no result while it is set aside, and asks nothing on being resumed so', () => {
    const run = inService(inService().machine.transcript, { setAside: { type: 'setAside' } });
    expect([run.send({ type: 'close' }), run.fresh]).toEqual([
      [expect.stringMatching(/^failed: .*has no result/)],
      [],
    ]);
  });

  it('starts a new leader after an edit that failed, and records one that did not', () => {
    const run = inService();
    expect(
      run.send(edit(CAFE), edit({ ...PRICING, goods: [{ ...TEA, name: 'jam' }] }), edit({ ...PRICING })),
    ).toEqual([
      expect.stringContaining('the kind has changed'),
      expect.stringContaining('the list of names has changed'),
      'ack',
    ]);
    run.fault = new Error('no idea');
    expect(run.send(edit(DEARER))).toEqual(['no idea']);
    [run.fault, run.fresh.length] = [undefined, 0];
    expect([run.send(seen(1), edit(DEARER), seen(2)), run.fresh]).toEqual([
      ['action 2', 'ack', 'ack', 'action 3', 'ack'],
      [true, true, false],
    ]);
    expect([run.records.slice(-3), run.machine.transcript.open]).toEqual([
      ['problem', 'observation', 'action'],
      [expect.toSatisfy((price) => price >= 6)],
    ]);
  });
});

it('gives a user a machine that checks edits, and learns on through one', () => {
  const { machine, policy } = machineFor(PRICING);
  const { send } = driven(machine, policy);
  expect(send(seen(1), edit({ ...PRICING, goods: [] }), edit(DEARER), seen(2))).toEqual([
    'action 2',
    'ack',
    expect.stringContaining('goods'),
    'ack',
    'action 3',
    'ack',
  ]);
  expect([machine.round, machine.hasEnded, send({ type: 'close' }), machine.hasEnded]).toEqual([
    3,
    false,
    ['result', 'ack'],
    true,
  ]);
});
