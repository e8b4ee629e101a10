import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { type PricingProblem, learn } from '../../src/index.js';
import { gaussian, seeded } from '../../src/math/random.js';
import { median, tabulate } from '../../src/math/vector.js';
import { problemRecord } from '../../streams/journal/transcript.js';
import { type Service, Stage, until } from '../../test/support/kafka.js';
import { playOut } from '../../test/support/runs.js';
import { noisySales, randomShop } from '../../test/support/shops.js';
import { Broker, prepareBroker } from '../kafka/broker.js';
import { figure, table } from './table.js';

const MARKETS = 1000;
const PARTITIONS = 4;
const shop = randomShop('logit', 5, { costs: 'known' });
const start = shop.problem.goods.map((good) => good.start);
const sell = noisySales(shop, 0.1, 1);
const NOISY = { ...shop.problem, noisy: true };
// Noisy sales never hit its target, so it never ends.
const INDUCING: PricingProblem = {
  ...NOISY,
  algorithm: 'learnPrice',
  tolerance: 1e-9,
  goods: shop.problem.goods.map((good, i) => ({ ...good, target: shop.demand(start)[i] })),
};

const toAll = (stage: Stage, message: () => unknown, topic?: string): Promise<void> =>
  stage.send(
    tabulate(MARKETS, (k) => [`market-${k}`, message()]),
    topic,
  );

/** The rate at which a backlog is worked off, from the end of its first fifth. */
async function throughput(
  stage: Stage,
  problem: PricingProblem,
  rounds: number,
  begin: () => void,
): Promise<number> {
  await toAll(stage, () => ({ type: 'open', problem }));
  // Every market meets the same sales, worked out beforehand, so that the whole run can wait as a backlog.
  const answers: object[] = [];
  playOut(learn({ ...problem, maxRounds: rounds }), ({ round, prices }) => {
    const answer = { round, quantities: sell(prices).quantities };
    answers.push(answer);
    return answer;
  });
  if (answers.length < rounds) throw new Error('the run ended before the backlog was full');
  for (const answer of answers) await toAll(stage, () => answer);
  const total = MARKETS * (rounds + 1);
  let [count, warm, last] = [0, { count: 0, time: 0 }, 0];
  await stage.listen(stage.topics.actions, (messages) => {
    [count, last] = [count + messages.length, performance.now()];
    if (warm.count === 0 && count >= total / 5) warm = { count, time: last };
  });
  begin();
  await until('the backlog', () => count >= total, 90);
  return (1000 * (count - warm.count)) / (last - warm.time);
}

async function roundTrip(stage: Stage): Promise<number> {
  let heard = (): void => undefined;
  await stage.listen(stage.topics.actions, () => heard());
  const times: number[] = [];
  for (let round = 0; round <= 40; round++) {
    const answered = new Promise<void>((resolve) => (heard = resolve));
    const began = performance.now();
    await stage.send([['one', round === 0 ? { type: 'open', problem: NOISY } : { round, ...sell(start) }]]);
    await answered;
    times.push(performance.now() - began);
  }
  return median(times.slice(10));
}

async function metric(service: Service, name: string): Promise<number> {
  return Number(new RegExp(`^${name} (.*)`, 'm').exec(await (await service.get('/metrics')).text())?.[1]);
}

async function writeYear(stage: Stage): Promise<void> {
  const random = seeded('year');
  const prices = (): number[] => start.map((price) => price * Math.exp(0.05 * gaussian(random)));
  let posted = prices();
  const action = (round: number): string => JSON.stringify({ type: 'action', round, prices: posted });
  await toAll(stage, () => `${JSON.stringify(problemRecord(NOISY))}\n${action(1)}`, stage.topics.history);
  for (let round = 1; round <= 365; round++) {
    const observation = JSON.stringify({ type: 'observation', round, quantities: sell(posted).quantities });
    posted = prices();
    await toAll(stage, () => `${observation}\n${action(round + 1)}`, stage.topics.history);
  }
}

export async function kafka(): Promise<void> {
  const obstacle = prepareBroker();
  if (obstacle) {
    console.error(`Kafka skipped: ${obstacle}`);
    return;
  }
  const broker = await Broker.start();
  const staged = async <T>(measure: (stage: Stage) => Promise<T>): Promise<T> => {
    const stage = await new Stage(broker.address).open(PARTITIONS);
    return measure(stage).finally(() => stage.close());
  };
  const row = table(
    'One worker, 1,000 markets of 5 goods, 4 partitions, with the broker on the same machine',
    'Measure',
    'Value',
  );

  const echo = await staged(async (stage) => {
    let child: ReturnType<typeof spawn> | undefined;
    const script = fileURLToPath(new URL('echo.js', import.meta.url));
    return throughput(
      stage,
      INDUCING,
      150,
      () => (child = spawn(process.execPath, [script, stage.brokers, stage.prefix])),
    ).finally(() => child?.kill());
  });
  row('Bare transactional echo, messages a second', echo);
  const inducing = await staged((stage) => throughput(stage, INDUCING, 150, () => stage.serve()));
  row(
    '`learnPrice`, observations a second',
    `${figure(inducing)} (${figure((100 * inducing) / echo)}% of the echo)`,
  );
  row(
    'Default noisy learner in its first 10 rounds, observations a second',
    await staged((stage) => throughput(stage, NOISY, 10, () => stage.serve())),
  );
  row(
    'Round trip for one market, median ms',
    await staged((stage) =>
      stage
        .serve()
        .ready()
        .then(() => roundTrip(stage)),
    ),
  );

  await staged(async (stage) => {
    await writeYear(stage);
    const began = performance.now();
    const service = stage.serve();
    await service.ready();
    row('Restoring 365 rounds of each, seconds from launch to healthy', (performance.now() - began) / 1000);
    row('Memory then, MB', (await metric(service, 'process_resident_memory_bytes')) / 2 ** 20);
    await sleep(3000);
    const before = await metric(service, 'process_cpu_seconds_total');
    await sleep(10_000);
    row('Idle CPU, % of one core', 10 * ((await metric(service, 'process_cpu_seconds_total')) - before));
    const actions = await stage.collect(stage.topics.actions);
    const asked = performance.now();
    await toAll(stage, () => ({ round: 366, ...sell(start) }));
    await until('round 367', () => actions.length === MARKETS, 90);
    row('Then one round of all, each with a refit, seconds', (performance.now() - asked) / 1000);
  });
  await broker.stop();
}
