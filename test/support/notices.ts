import { prepareBroker } from '../../scripts/kafka/broker.js';
import { dataFile } from './data.js';

/** Says what a run leaves out, since a skipped test is easy to miss. */
export default function sayWhatIsSkipped({ provide }) {
  if (!dataFile('tntp'))
    console.warn('SKIPPING the tests on public data: WATCH_AND_LEARN_DATA names no folder that holds it.');
  const obstacle = process.env.KAFKA_BROKERS ? undefined : prepareBroker();
  if (obstacle && process.env.CI === 'true') throw new Error(`The Kafka tests cannot run: ${obstacle}`);
  if (obstacle) console.warn(`SKIPPING the Kafka tests: ${obstacle}.`);
  provide('hasKafka', !obstacle);
}
