// `npm run broker` serves until Ctrl-C. With `demo`, it runs the service and a simulated follower against the broker.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Broker } from './broker.js';

const demo = process.argv[2] === 'demo';
console.error('Starting Apache Kafka…');
const broker = await Broker.start(demo ? {} : { port: Number(process.argv[2] ?? 9092) }).catch(
  (error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  },
);
const interrupted = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);

if (demo) {
  const command = (...args: string[]): ReturnType<typeof spawn> =>
    spawn(process.execPath, ['dist/cli/main.js', ...args, '--brokers', broker.address], { stdio: 'inherit' });
  const service = command('serve', '--port', '0', '--log-level', 'warn');
  const ended = once(service, 'exit');
  const [status] = (await once(command('follow'), 'exit')) as [number | null];
  service.kill();
  await ended;
  process.exitCode = status ?? 1;
} else {
  console.log(`Kafka is ready on ${broker.address}. Ctrl-C stops it and deletes its data.`);
  await interrupted;
}
await broker.stop();
