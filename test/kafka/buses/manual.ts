import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';
import { scratchInClone } from '../../support/cli.js';
import { until } from '../../support/kafka.js';
import { DOC_PROGRAMS } from '../../support/programs.js';
import { onTestFinished } from '../../support/this-test.js';
import { connected } from './helpers.js';

export function manualTests(newStage) {
  const file = scratchInClone();
  const programs = DOC_PROGRAMS.filter(({ needsBroker }) => needsBroker);

  /** Runs a program on the stage's broker, with the stage's prefix on its topics and groups. */
  function start({ name, code }, stage) {
    const moved = code
      .replaceAll(/brokers: \[.*?\]/g, `brokers: ${JSON.stringify(stage.brokers.split(','))}`)
      .replaceAll(/(topic|groupId): '/g, `$&${stage.prefix}.`);
    expect(moved).toContain(stage.brokers.split(',')[0]);
    const program = file(`${name}.js`, transformSync(moved, { loader: 'ts' }).code);
    const child = spawn(process.execPath, [program], { cwd: file(''), stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  }

  it.each(programs.filter(({ prints }) => prints))(
    'runs $name, which prints what its comments say',
    async (program) => {
      const child = start(program, await newStage());
      const [printed, [status]] = await Promise.all([text(child.stdout), once(child, 'close')]);
      expect([printed, status]).toEqual([program.prints, 0]);
    },
  );

  it.each(programs.filter(({ prints }) => !prints))(
    'runs $name, which answers sales with prices',
    async (program) => {
      const stage = await newStage();
      const [sales, prices] = ['sales', 'prices'].map((name) => `${stage.prefix}.${name}`);
      const admin = await connected(stage.kafka.admin());
      await admin.createTopics({ topics: [{ topic: sales }, { topic: prices }] });
      const messages = await stage.collect(prices);
      start(program, stage);
      const sale = { type: 'sale', id: 1, time: '2026-03-02T09:30', good: 'tea', quantity: 2, price: 3 };
      await stage.send(
        [
          [null, sale],
          [null, { type: 'clock', time: '2026-03-03' }],
        ],
        sales,
      );
      await until('two messages', () => messages.length >= 2);
      expect(messages).toMatchObject([1, 2].map((round) => ({ type: 'action', round })));
    },
  );
}
