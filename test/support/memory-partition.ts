import { setImmediate as breathe } from 'node:timers/promises';
import { HistoryStore } from '../../dist/streams/kafka/history/history-store.js';
import { Outbox } from '../../dist/streams/kafka/outbox.js';
import { InPlace } from './in-place.js';
// An executor loads a shop's learner by its file's name, so these come from the build.
import { Host } from '../../dist/streams/host/host.js';
import { MARK, barrier, checkpoint, markIn } from '../../dist/streams/kafka/history/format.js';
import { PartitionHistory } from '../../dist/streams/kafka/history/history.js';
import { Markets } from '../../dist/streams/kafka/markets/markets.js';

/** An executor whose jobs can be held up, as a slow decision's are. */
export class Gated extends InPlace {
  gate: Promise<unknown> | undefined;

  async run(job, slot) {
    await this.gate;
    return structuredClone(await super.run(job, slot));
  }
}

/** A partition's markets on a history in memory, where each flush is a transaction. */
export class MemoryPartition {
  readonly log = [];
  readonly said = [];
  readonly letters = [];
  from = 0;
  /** The records that the last restore left out. */
  doubles = 0;
  isBehind = false;
  markets;
  executor: Gated;
  /** As `--learner` gives it, for the next restore. */
  learner;
  private offset = 0;

  /** What was not committed is lost. Gives how many records it read. */
  async restore(usesSnapshots = true): Promise<number> {
    this.markets?.stop();
    const history = this.read(usesSnapshots);
    this.doubles = history.doubles;
    this.executor = new Gated(this.learner);
    const around = {
      partition: 0,
      host: new Host(this.executor),
      partitionOf: () => undefined,
      isBehind: () => this.isBehind,
      reread: async (market) => {
        await this.commit();
        return this.read(false).openRuns.get(market);
      },
      onNews() {},
    };
    this.markets = await Markets.restore(around, history);
    this.markets.start();
    return this.log.length - (usesSnapshots ? this.from : 0);
  }

  private read(usesSnapshots) {
    const last = this.log.findLast((each) => markIn(each)?.checkpoint);
    this.from = last ? markIn(last).checkpoint.from : 0;
    const from = usesSnapshots ? this.from : 0;
    const history = new PartitionHistory(from, usesSnapshots);
    for (const each of this.log.slice(from)) history.add(each);
    history.add(record(this.log.length, MARK, barrier()));
    history.end = { ...history.end, offset: this.log.length };
    return history;
  }

  /** One market's store, with a transaction for each commit, and a snapshot at every seventh. */
  storeOf(name: string) {
    const context = { outbox: new Outbox() };
    let store, commits;
    return {
      load: (whole) => {
        const records = this.read(!whole).openRuns.get(name);
        [store, commits] = [new HistoryStore(name, context, records), 0];
        if (!records) context.outbox.mark('begin', name, {});
        return store.load(whole);
      },
      commit: (turn) => {
        store.commit(turn);
        const bytes = ++commits % 7 === 0 && turn.checkpoint?.();
        if (bytes) store.snapshot(bytes);
        this.write(context.outbox, 0);
        context.outbox = new Outbox();
      },
    };
  }

  private write(outbox, from) {
    for (const { key, value, headers } of outbox.history)
      this.log.push({ ...record(this.log.length, key, value), headers });
    this.log.push(record(this.log.length, MARK, checkpoint({ nextOffset: this.offset, from })));
  }

  take(messages): Promise<void> {
    return this.markets.take(
      messages.map(([market, message]) => {
        const text = JSON.stringify(message);
        return { market, offset: this.offset++, text, message: JSON.parse(text) };
      }),
    );
  }

  /** @param padding Counts as so many more bytes, which brings the next snapshots nearer. */
  async commit(padding = 0): Promise<void> {
    await breathe();
    const { outbox, from } = this.markets.flush();
    this.write(outbox, from);
    for (const { value } of outbox.actions) this.said.push(JSON.parse(value));
    this.letters.push(...outbox.deadLetters);
    this.from = from;
    this.markets.committed({ cost: outbox.cost + padding }, this.log.length);
  }

  async settle(messages = [], padding = 0): Promise<void> {
    void this.take(messages);
    while (!this.markets.isIdle) await breathe();
    await this.commit(padding);
  }

  async snapshot(): Promise<void> {
    await this.commit(1e12);
    await this.commit();
  }
}

export const record = (offset: number, key: string, value: string | Buffer) => ({
  offset: String(offset),
  key: Buffer.from(key),
  value: Buffer.from(value),
  timestamp: String(Date.now()),
});
