import { describe, inject, it } from 'vitest';
import { LEARNER_CASES, POLICY_CASES, expectTrace, flagsFor } from '../golden/cases.js';
import { until } from '../support/kafka.js';
import { opening, useBroker } from '../support/on-broker.js';

describe.skipIf(!inject('hasKafka'))('the golden traces', () => {
  const broker = useBroker();

  it.each([
    ['the learner', LEARNER_CASES],
    ['a fixed policy', POLICY_CASES],
  ])('are what a worker writes under %s', async (_, cases) => {
    const stage = await broker.newStage();
    const { actions, deadLetters } = stage.topics;
    const [said, letters] = [await stage.collect(actions), await stage.collect(deadLetters)];
    stage.serve(flagsFor(cases[0].policy));
    for (const { name, problem, inputs } of cases) {
      // The last is a dead letter, which shows that all before it have been answered.
      const messages = [opening(problem), ...inputs, { type: 'close' }, { type: 'last' }];
      await stage.send(messages.map((message) => [name, message]));
    }
    const hasEnded = ({ name }) =>
      said.some(({ market, type }) => market === name && type === 'result') &&
      letters.some(({ market, message }) => market === name && message === '{"type":"last"}');
    await until('every result', () => cases.every(hasEnded));
    for (const { name } of cases) {
      const own = [...said, ...letters].filter(({ market }) => market === name);
      await expectTrace(`${name}.kafka`, own);
    }
  });
});
