import { from, identity, lastValueFrom, toArray } from 'rxjs';
import { expect, it } from 'vitest';
import { learn, tally } from 'watch-and-learn';
import { learnOnJournal } from 'watch-and-learn/kafka';
import { scratch } from '../support/cli.js';
import { recordsIn } from '../support/journals.js';
import { CASES, POLICY_CASES, expectTrace, isEdit, restartsOf } from './cases.js';
import * as fixed from './policy.mjs';

const file = scratch();
const through = (operator, inputs) => lastValueFrom(from(inputs).pipe(operator, toArray()));
const optionsFor = ({ policy }) => (policy ? { policy: fixed.policy } : {});
const unedited = (inputs) => inputs.filter((input) => !isEdit(input));

it.each(CASES)('learn: $name', async (each) => {
  const leader = learn(each.problem, { warnings: true, ...optionsFor(each) });
  await expectTrace(`${each.name}.learn`, await through(leader, unedited(each.inputs)));
});

it.each(CASES.filter(({ name }) => name === 'chain'))('tally: $name', async ({ name, problem, inputs }) => {
  await expectTrace(`${name}.tally`, await through(tally(problem), inputs));
});

it.each(CASES)('learnOnJournal: $name', async (each) => {
  const journal = file(`${each.name}.jsonl`);
  const on = (problem, inputs) =>
    through(learnOnJournal(problem, { journal, sink: identity, ...optionsFor(each) }), inputs);
  const restarts = restartsOf(each);
  if (restarts.length === 1) {
    const { problem, inputs } = each;
    return expect(await on(problem, inputs)).toEqual(
      await through(learn(problem, { warnings: true, ...optionsFor(each) }), inputs),
    );
  }
  const trace = [];
  let accepted;
  for (const { problem, inputs } of restarts) {
    const messages = await on(problem, inputs).then(
      (said) => ((accepted = problem), said),
      async ({ message }) => [message.replace(journal, 'JOURNAL'), ...(await on(accepted, inputs))],
    );
    trace.push(...messages);
  }
  await expectTrace(`${each.name}.journal`, trace);
});

it.each(POLICY_CASES)('the records of $name', async (each) => {
  const journal = file(`${each.name}.records.jsonl`);
  await through(
    learnOnJournal(each.problem, { journal, sink: identity, ...optionsFor(each) }),
    unedited(each.inputs),
  );
  await expectTrace(`${each.name}.records`, recordsIn(journal));
});
