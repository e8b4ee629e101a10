import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { transformSync } from 'esbuild';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { tabulate } from '../../src/math/vector.js';
import { scratchInClone } from '../support/cli.js';
import { DOC_PROGRAMS } from '../support/programs.js';
import { clock, messagesOf, on, sale } from '../support/shop-events.js';

const file = scratchInClone();

it("runs the manual's WebSocket program through a kill and a hang-up, as if there had been neither", async () => {
  const { code } = DOC_PROGRAMS.find(({ needsSocket }) => needsSocket);
  const program = file('till.js', transformSync(code, { loader: 'ts' }).code);
  const days = tabulate(30, (k) => [
    ...tabulate(20 + ((7 * k) % 9), () => sale(on(k + 1), 1, { price: 3 })),
    clock(k + 2),
  ]);
  const events = days.flat().map((event, k) => ({ ...event, seq: k + 1 }));
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const env = { ...process.env, TILL: `ws://127.0.0.1:${server.address().port}` };
  const start = () => spawn(process.execPath, [program], { cwd: file(''), env });
  let child = start();
  onTestFinished(() => (child.kill(), server.close()));

  const [actions, cursors] = [new Map(), []];
  let isDeaf = false;
  server.on('connection', (socket) =>
    socket
      .on('error', () => {})
      .on('message', (text) => {
        const message = JSON.parse(text);
        // Round 5's is lost on its way, and none after it comes on that connection.
        isDeaf ||= message.round === 5 && cursors.length === 1;
        if (message.type === 'action' && !isDeaf) {
          actions.set(message.round, message);
          socket.send(JSON.stringify({ posted: message.round }));
        }
        if (message.type === 'resumed') {
          const life = cursors.push(message.cursor ?? 0);
          isDeaf = false;
          for (const event of events.slice(message.cursor, 300 * life)) socket.send(JSON.stringify(event));
        }
        if (message.cursor === 200) child.once('close', () => (child = start())).kill('SIGKILL');
        if (message.cursor === 500) socket.close();
      }),
  );
  await vi.waitUntil(() => actions.has(31), 100_000);
  const goods = [{ name: 'tea', start: 3, min: 1, max: 9, unitCost: 2 }];
  const unbroken = messagesOf({ kind: 'shop', from: '2026-03-01', goods }, events).filter(
    ({ type }) => type === 'action',
  );
  expect(cursors).toHaveLength(3);
  expect(cursors[1]).toBeGreaterThanOrEqual(200);
  expect([...actions.values()]).toEqual(unbroken);
});
