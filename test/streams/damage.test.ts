// Damaged input gets a clear error or an answer: never another kind of failure, and never a hang.
import { readFileSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { reviewShop } from '../../streams/logs/advice/review-shop.js';
import { InputError } from '../../src/core/input-error.js';
import { learn } from '../../src/problems/learn.js';
import { parseProblem } from '../../src/problems/problem.js';
import { resume } from '../../src/problems/resume.js';
import { RoundMachine } from '../../src/problems/round-machine.js';
import { BUILT_IN } from '../../src/simulate/built-in.js';
import { parseScenario } from '../../src/simulate/scenario.js';
import { worldOf } from '../../src/simulate/world-of.js';
import { Market } from '../../streams/host/market.js';
import { policiesInPlace } from '../../streams/host/policies.js';
import { converseOverLines } from '../../streams/host/stdio.js';
import { readJsonFile } from '../../streams/io/json-file.js';
import { readTillLog } from '../../streams/logs/read-till-log.js';
import { loggedShops } from '../../streams/logs/shop/logged-shops.js';
import { tntpScenario } from '../../streams/simulation/scenarios.js';
import { simulateRun } from '../../streams/simulation/simulation.js';
import { rerun } from '../../streams/store/replay/rerun.js';
import { jsonLines, scratch } from '../support/cli.js';
import { runIn } from '../support/journals.js';
import { syntheticRows, toCsv } from '../support/logs.js';
import { sample } from '../support/thorough.js';

const file = scratch();
const SCRAPS = [
  '',
  '\n',
  '"',
  ',',
  ';',
  ':',
  '-',
  '0',
  '9',
  '.',
  'e9',
  '1e999',
  '1e-320',
  'null',
  '[]',
  '{}',
  '\0',
  'ÿ',
  '~',
  'true',
  '99999999999999999999',
];

/** A sound file with a few spans or tokens replaced, and perhaps its end lost. */
const damaged = (sound) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom(...SCRAPS), fc.boolean()), {
        minLength: 1,
        maxLength: 3,
      }),
      fc.nat(9),
      fc.nat(),
    )
    .map(([edits, roll, cut]) => {
      let text = sound;
      for (const [place, length, scrap, wholeNumber] of edits) {
        const numbers = [...text.matchAll(/[\d.]+/g)];
        const number = wholeNumber && numbers[place % numbers.length];
        const [at, span] = number ? [number.index, number[0].length] : [place % text.length, length];
        text = text.slice(0, at) + scrap + text.slice(at + span);
      }
      return roll === 0 ? text.slice(0, cut % (text.length + 1)) : text;
    });

async function expectAnswerOrClearError(sound, read, numRuns = 300) {
  await read(sound);
  const seen = new Set();
  const property = fc.asyncProperty(damaged(sound), async (text) => {
    try {
      await read(text);
      seen.add('answer');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/undefined|\[object|Invalid input/);
      seen.add('error');
    }
  });
  await fc.assert(property, { seed: 1, numRuns });
  expect(seen.size).toBe(2);
}

const expectFinite = (numbers) => expect(numbers.every(Number.isFinite)).toBe(true);

function simulate(scenario) {
  const problem = { ...scenario.problem, maxRounds: 5 };
  simulateRun(problem, worldOf(scenario), ({ action }) => expectFinite(action));
}

describe.each(['shop', 'contract', 'braess', 'example-1'])('a damaged %s', (name) => {
  const scenario = BUILT_IN.get(name)();

  it('problem file', () =>
    expectAnswerOrClearError(JSON.stringify(scenario.problem, null, 1), (text) =>
      learn(readJsonFile(file('problem.json', text), parseProblem)),
    ));

  it('scenario file', () =>
    expectAnswerOrClearError(
      JSON.stringify(scenario),
      (text) => simulate(readJsonFile(file('scenario.json', text), parseScenario)),
      200,
    ));
});

describe('damaged TNTP files', () => {
  const net =
    '<NUMBER OF LINKS> 3\n<FIRST THRU NODE> 1\n<END OF METADATA>\n1 2 10 1 2 0.15 4 ;\n2 3 10 1 2 0.15 4 ;\n1 3 20 1 5 0.15 4 ;\n';
  const trips = '<TOTAL OD FLOW> 30\n<END OF METADATA>\nOrigin 1\n2 : 5; 3 : 25;\n';
  const read = (netText, tripsText) => simulate(tntpScenario(file('net', netText), file('trips', tripsText)));

  it('of links', () => expectAnswerOrClearError(net, (text) => read(text, trips)));
  it('of trips', () => expectAnswerOrClearError(trips, (text) => read(net, text)));
});

describe('a damaged log', () => {
  const rows = syntheticRows({ elasticities: [-2, -3], periods: 12 });
  const review = async (text) => {
    const shops = [...loggedShops(await readTillLog(file('log', text), {}), { maxStep: 0.1 })];
    for (const { review } of shops.flatMap((shop) => [...reviewShop(shop, { holdout: 0.2 })])) {
      const { goods } = review;
      expectFinite(
        goods.flatMap(({ elasticity, recommended, gain }) => [
          elasticity ?? 0,
          recommended ?? 0,
          gain?.low ?? 0,
        ]),
      );
    }
  };

  it('in CSV', () => expectAnswerOrClearError(toCsv(rows), review, sample(120, 300)));
  it('in JSON Lines', () =>
    expectAnswerOrClearError(rows.map((row) => JSON.stringify(row)).join('\n'), review, sample(120, 300)));
});

it('a damaged journal', () =>
  expectAnswerOrClearError(readFileSync('test/fixtures/journal-v1.jsonl', 'utf8'), (text) => {
    const transcript = runIn(file('journal', text))?.past;
    if (!transcript) return;
    resume(transcript.problem, transcript);
    rerun(transcript, () => {});
  }));

it('a damaged message is either answered or changes nothing', async () => {
  const { problem } = BUILT_IN.get('noisy-shop')();
  const sound =
    '{"round":1,"quantities":[50,60,20,70,10],"soldOut":[true,false,false,false,false],"prices":[2,3,3,2,6]}';
  const converse = async (text) => {
    let written = '';
    await converseOverLines(
      (listener) =>
        new Market({ machine: new RoundMachine(problem, { history: [] }) }, policiesInPlace(), listener),
      Readable.from([text]),
      new Writable({ write: (chunk, _, done) => ((written += chunk), done()) }),
    );
    return jsonLines(written).filter(({ type }) => type !== 'error');
  };
  const clean = await converse(sound);
  const property = fc.asyncProperty(damaged(sound), async (text) => {
    const alone = await converse(text);
    for (const { prices } of alone) expectFinite(prices);
    if (alone.length === 2) expect(await converse(`${text}\n${sound}`)).toEqual(clean);
  });
  await fc.assert(property, { seed: 1, numRuns: sample(120, 300) });
});
