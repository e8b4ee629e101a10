import { Subject, VirtualTimeScheduler } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { drive } from '../../src/core/drive.js';
import { OverBudget } from '../../src/core/machine.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { ShopMachine } from '../../src/shop/machine/shop-machine.js';
import { CAFE, clock, feed, on, sale, tallyOf } from '../support/shop-events.js';

const input = (message) => ({ type: 'input', message });
const edit = (fields = {}) => ({ type: 'edit', problem: parseShopProblem({ ...CAFE, ...fields }) });
const [CLOSE, REPORT] = [{ type: 'close' }, input({ type: 'report' })];

/** `send` and `until` give what they bring, a word for each message. */
function driven(tally = tallyOf(CAFE), resumption = {}, now = undefined) {
  const [requests, said, state] = [new Subject(), [], { fault: undefined, isBehind: false }];
  const answer = (value) => (books) => {
    if (state.fault) throw state.fault;
    return value(books);
  };
  const policy = {
    decide: answer(() => ({ changes: [], yielded: [] })),
    report: answer(() => ({})),
    conclude: answer(({ prices }) => ({ best: prices, findings: {} })),
  };
  const scheduler = now && Object.assign(new VirtualTimeScheduler(), { frame: Date.parse(now) });
  const machine = new ShopMachine(tally, resumption);
  requests.pipe(drive(machine, policy, { scheduler, isBehind: () => state.isBehind })).subscribe({
    next: ({ type, refusal, round }) => said.push(refusal?.message ?? [type, round].join(' ').trim()),
    error: ({ message }) => said.push(`failed: ${message}`),
  });
  const send = (...list) => (requests.next(list), said.splice(0));
  function until(seconds) {
    scheduler.maxFrames = Date.parse(now) + 1000 * seconds;
    scheduler.flush();
    return said.splice(0);
  }
  return Object.assign(state, { machine, opening: said.splice(0), send, until });
}
const TOO_SLOW = new OverBudget('time', 'it took a day');

describe('a shop past its budget', () => {
  function setAside() {
    const run = Object.assign(driven(), { fault: TOO_SLOW });
    expect(run.send(input(clock(2)))).toEqual(['ack', 'setAside 2']);
    run.fault = undefined;
    return run;
  }

  it('counts on with no action and no report, until it is edited', () => {
    const run = setAside();
    expect(run.send(input(sale(on(2), 7)), input(clock(3)), REPORT)).toEqual([
      'ack',
      'ack',
      'the market is set aside, and makes no report',
    ]);
    expect(run.send(edit({ period: 'week' }), { type: 'edit', problem: { kind: 'pricing' } })).toEqual([
      expect.stringContaining('"period" has changed'),
      expect.stringContaining('the kind has changed'),
    ]);
    expect(run.send(edit(), REPORT)).toEqual(['ack', 'action 3', 'report 3', 'ack']);
    expect(run.machine.tally.ledger.books().rounds[0].sold[0]).toBe(7);
  });

  it('has no result', () =>
    expect(setAside().send(CLOSE)).toEqual([
      'ack',
      expect.stringMatching(/^failed: .*closed while set aside/),
    ]));

  it('refuses a report and goes on, but fails for its result or any other fault', () => {
    const run = Object.assign(driven(), { fault: TOO_SLOW });
    expect(run.send(REPORT, CLOSE)).toEqual([
      'the report was stopped, since it took a day',
      'ack',
      'failed: its result was stopped, since it took a day',
    ]);
    for (const request of [REPORT, CLOSE, input(clock(2))])
      expect(
        Object.assign(driven(), { fault: new Error('no idea') })
          .send(request)
          .at(-1),
      ).toBe('failed: no idea');
  });
});

describe('a shop that is resumed', () => {
  const WALL = { ...CAFE, clock: undefined };
  const acted = (problem) => ((tally) => (feed(tally, []), tally))(tallyOf(problem));

  it('says its open action again, unless its readers have it', () =>
    expect([driven(acted(CAFE)).opening, driven(acted(CAFE), { repeats: false }).opening]).toEqual([
      ['action 1'],
      [],
    ]));

  it('waits for a backlog: briefly after days, and patiently after weeks, unless it is new', () => {
    const waits = (tally, day) => {
      const run = driven(tally, { patience: 600_000 }, on(day, 12));
      return [run.machine.isWaitingForBacklog, run.until(2), run.until(590), run.until(610)];
    };
    expect(waits(acted(WALL), 15)).toEqual([false, [], ['action 15'], []]);
    expect(waits(acted(WALL), 16)).toEqual([true, [], [], ['action 16']]);
    expect(waits(tallyOf(WALL), 16)).toEqual([false, [], ['action 16'], []]);
    expect(waits(acted(CAFE), 16)).toEqual([false, [], [], []]);
  });

  it('ends no round while input is on its way', () => {
    const run = Object.assign(driven(acted(WALL), {}, on(3, 12)), { isBehind: true });
    expect(run.until(100)).toEqual([]);
    run.isBehind = false;
    expect(run.until(110)).toEqual(['action 3']);
  });

  it('takes up the wall clock after an edit, and waits as one that was away', () => {
    const run = driven(acted(CAFE), { patience: 600_000 }, on(20, 12));
    expect([run.send(edit({ clock: undefined })), run.until(590), run.until(610)]).toEqual([
      ['ack'],
      [],
      ['action 20'],
    ]);
  });
});
