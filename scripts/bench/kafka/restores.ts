import { setTimeout as sleep } from 'node:timers/promises';
import { gaussian, seeded } from '../../../src/math/random.js';
import { mean, tabulate } from '../../../src/math/vector.js';
import { lineOf } from '../../../streams/store/format/lines.js';
import { FORMAT_VERSION } from '../../../streams/store/format/records.js';
import { type Service, type Stage, until } from '../../../test/support/kafka.js';
import { NOISY, sell, start } from './markets.js';

/** A restore is quickest just after the snapshots, so it is timed this many times, so many rounds apart. */
const [TIMINGS, ROUNDS_APART] = [6, 35];
/** Records in one request. */
const MOST_AT_ONCE = 100;
/** The rounds that only the first snapshots will be read for are written so many to a record, to save time. */
const ROUNDS_IN_AN_OLD_RECORD = 30;

/** Writes rounds straight into the history, since to decide millions would take days. Each market has the same. */
export class Chronicle {
  private round = 0;
  private readonly random = seeded('year');
  private posted = start;

  constructor(
    private readonly stage: Stage,
    private readonly markets: number,
  ) {}

  async writeUpTo(last: number, roundsInARecord = 1): Promise<void> {
    while (this.round <= last) {
      const text = tabulate(Math.min(roundsInARecord, last + 1 - this.round), () => this.next()).join('\n');
      const records = tabulate(this.markets, (k) => [`market-${k}`, text] as const);
      const step = roundsInARecord > 1 ? MOST_AT_ONCE : records.length;
      for (let k = 0; k < records.length; k += step)
        await this.stage.send(records.slice(k, k + step), this.stage.topics.history);
    }
  }

  private next(): string {
    const round = this.round++;
    const seen =
      round === 0
        ? { type: 'problem', version: FORMAT_VERSION, problem: NOISY }
        : { type: 'observation', round, quantities: sell(this.posted).quantities };
    this.posted = start.map((price) => price * Math.exp(0.05 * gaussian(this.random)));
    const action = { type: 'action', round: round + 1, prices: this.posted };
    return [seen, action]
      .map((record, k) => lineOf(JSON.stringify(record), 2 * round + k + 1, k === 0))
      .join('\n');
  }
}

/** Until it has written the snapshots that were due. */
export async function untilQuiet(service: Service): Promise<void> {
  const commits = (): Promise<number> => service.metric('watch_and_learn_commit_seconds_count');
  await until('the snapshots', async () => {
    const before = await commits();
    await sleep(700);
    return before === (await commits());
  });
}

export interface RestoreTimes {
  /** Seconds from launch to healthy, and of the restore alone. */
  readonly launch: number;
  readonly restore: number;
}

export async function timedLaunch(stage: Stage): Promise<RestoreTimes & { service: Service }> {
  const began = performance.now();
  const service = stage.serve();
  await service.ready();
  await until('its log', () => service.logged('restored').length);
  if (service.logged('market cannot be restored').length > 0)
    throw new Error('the history was not understood');
  return {
    service,
    launch: (performance.now() - began) / 1000,
    restore: Number(service.logged('restored')[0].seconds),
  };
}

/** The means, over restores about so many rounds in. */
export async function restoresAbout(stage: Stage, markets: number, rounds: number): Promise<RestoreTimes> {
  const chronicle = new Chronicle(stage, markets);
  const first = Math.round(rounds - ((TIMINGS + 1) * ROUNDS_APART) / 2);
  const times: RestoreTimes[] = [];
  for (let k = 0; k <= TIMINGS; k++) {
    await chronicle.writeUpTo(first + k * ROUNDS_APART, k === 0 ? ROUNDS_IN_AN_OLD_RECORD : 1);
    const { service, ...time } = await timedLaunch(stage);
    if (k > 0) times.push(time);
    await untilQuiet(service);
    await service.stop();
  }
  return {
    launch: mean(times.map(({ launch }) => launch)),
    restore: mean(times.map(({ restore }) => restore)),
  };
}
