import { afterAll, beforeAll } from 'vitest';
import { Broker } from '../../scripts/kafka/broker.js';
import { Stage } from './kafka.js';
import { onTestFailed, onTestFinished } from './this-test.js';

export const external = process.env.KAFKA_BROKERS;

export const TEA = {
  kind: 'pricing',
  noisy: false,
  goods: [{ name: 'tea', start: 3, min: 1, max: 9, unitCost: 2 }],
};
export const opening = (problem: object = TEA, more = {}) => ({ type: 'open', problem, ...more });

/** Topics for the test under way. If it fails, the end of each worker's log is shown. */
export async function stageOn(brokers: string, partitions = 1): Promise<Stage> {
  const stage = await new Stage(brokers).open(partitions);
  onTestFinished(() => stage.close());
  onTestFailed(() => {
    for (const { logs } of stage.services.slice(-3))
      console.error(
        logs
          .slice(-20)
          .map((entry) => JSON.stringify(entry).slice(0, 300))
          .join('\n'),
      );
  });
  return stage;
}

/** It lives too briefly to gain from the optimising compiler, which would take a core at each start. */
export const startBroker = (options = {}) =>
  Broker.start({ ...options, javaOptions: ['-Xmx1g', '-XX:TieredStopAtLevel=1'] });

/** A broker for the tests around the call: the one in `KAFKA_BROKERS`, or else `own`. */
export function useBroker(properties = {}) {
  const held: { own?: Broker } = {};
  beforeAll(async () => void (held.own = external ? undefined : await startBroker({ properties })));
  afterAll(() => held.own?.stop());
  return Object.assign(held, {
    newStage: (partitions = 1) => stageOn(external ?? held.own?.address ?? '', partitions),
  });
}
