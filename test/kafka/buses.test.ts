import { describe, inject } from 'vitest';
import { useBroker } from '../support/on-broker.js';
import { tellTestsApart } from '../support/this-test.js';
import { clientTests } from './buses/client.js';
import { manualTests } from './buses/manual.js';
import { pipelineTests } from './buses/pipeline.js';
import { serviceTests } from './buses/service.js';
import { sourceTests } from './buses/sources.js';

tellTestsApart();

describe.skipIf(!inject('hasKafka'))('on a real broker', () => {
  const { newStage } = useBroker({ 'log.cleaner.backoff.ms': 200, 'transaction.max.timeout.ms': 600_000 });
  describe('the client', () => clientTests(newStage));
  describe.concurrent('its libraries', () => sourceTests(newStage));
  describe.concurrent("a user's pipeline", () => pipelineTests(newStage));
  describe.concurrent('the manual', () => manualTests(newStage));
  describe("a user's formats and topics", () => serviceTests(newStage));
});
