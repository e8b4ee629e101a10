import { readFileSync } from 'node:fs';
import { it } from 'vitest';
import { servers } from '../support/server.js';
import { CASES, expectTrace, isEdit } from './cases.js';

const { serve } = servers();
const shown = ({ status, text }) => `${status} ${text}`;

/** A body ends where a decision begins, so that no answer depends on how long that takes. */
function requestsOf(inputs) {
  const requests = [[]];
  for (const input of inputs) {
    if (isEdit(input)) requests.push(input, []);
    else requests.at(-1).push(input);
    if (input.type === 'clock') requests.push([]);
  }
  return requests.filter((request) => request.length !== 0);
}

async function lastWords(server, name) {
  const at = `/markets/${name}`;
  await server.get(`${at}/actions`);
  return [
    await server.get(`${at}?wait=60`),
    await server.get(`${at}/prices.csv`),
    await server.close(name),
    await server.get(`${at}/actions`),
  ].map(shown);
}

it.each(CASES)('over HTTP: $name', async ({ name, problem, inputs, policy }) => {
  const server = await serve({ policy });
  const trace = [shown(await server.put(name, problem))];
  for (const request of requestsOf(inputs)) {
    await (await server.folder.get(name).running()).market.idle();
    trace.push(
      shown(await (isEdit(request) ? server.put(name, request.problem) : server.post(name, request))),
    );
  }
  await expectTrace(`${name}.http`, [...trace, ...(await lastWords(server, name))]);
});

it('starts a shop from an export', async () => {
  const server = await serve();
  const { status, json } = await server.upload(
    'log',
    readFileSync('examples/synthetic-sales.csv'),
    'clock=events',
  );
  const notes = json.notes.filter((note) => !note.includes('short of today'));
  await expectTrace('log.http', [status, { ...json, notes }, ...(await lastWords(server, 'log'))]);
});
