import { setTimeout as sleep } from 'node:timers/promises';
import type { Admin, Kafka } from 'kafkajs';
import { InputError } from '../../src/games/input-error.js';
import { TOPIC_RESOURCE, hangUp } from './client.js';

export interface Topics {
  readonly input: string;
  readonly actions: string;
  readonly history: string;
  readonly deadLetters: string;
}

export function topicsOf(prefix: string): Topics {
  if (!/^[\w.-]{1,200}$/.test(prefix))
    throw new InputError('--prefix may hold only letters, digits, ".", "_" and "-"');
  return {
    input: `${prefix}.input`,
    actions: `${prefix}.actions`,
    history: `${prefix}.history`,
    deadLetters: `${prefix}.dead-letters`,
  };
}

const KEPT_FOR_EVER = { 'cleanup.policy': 'delete', 'retention.ms': '-1', 'retention.bytes': '-1' };

/** Creates the topics that are missing, and refuses existing ones that would lose rounds. */
export async function ensureTopics(kafka: Kafka, topics: Topics, partitionsIfNew: number): Promise<void> {
  const admin = kafka.admin();
  try {
    await admin.connect();
    const existing = await admin.listTopics();
    const create = async (topic: string, numPartitions: number): Promise<number> => {
      const configEntries =
        topic === topics.history
          ? Object.entries(KEPT_FOR_EVER).map(([name, value]) => ({ name, value }))
          : [];
      if (!existing.includes(topic))
        await admin.createTopics({
          waitForLeaders: false,
          topics: [{ topic, numPartitions, configEntries }],
        });
      return partitionsOf(admin, topic);
    };
    const partitions = await create(topics.input, partitionsIfNew);
    for (const topic of [topics.actions, topics.history, topics.deadLetters]) {
      const found = await create(topic, partitions);
      if (found < partitions)
        throw new InputError(
          `topic ${topic} has ${found} partitions, and needs the input topic's ${partitions}`,
        );
    }

    const configNames = Object.keys(KEPT_FOR_EVER);
    const { resources } = await admin.describeConfigs({
      includeSynonyms: false,
      resources: [{ type: TOPIC_RESOURCE, name: topics.history, configNames }],
    });
    for (const [name, value] of Object.entries(KEPT_FOR_EVER)) {
      const found = resources[0].configEntries.find((entry) => entry.configName === name)?.configValue;
      if (found !== value)
        throw new InputError(
          `topic ${topics.history} needs ${name}=${value}, not ${found ?? 'nothing'}, or markets would lose their past`,
        );
    }
  } finally {
    await hangUp(admin);
  }
}

/** A new topic is unknown for a moment. */
async function partitionsOf(admin: Admin, topic: string): Promise<number> {
  for (let tries = 1; ; tries++) {
    try {
      return (await admin.fetchTopicMetadata({ topics: [topic] })).topics[0].partitions.length;
    } catch (error) {
      if (tries === 50) throw error;
      await sleep(200);
    }
  }
}
