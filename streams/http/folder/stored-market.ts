import { quote } from '../../../src/core/input-error.js';
import type { AnyProblem } from '../../../src/problems/problem.js';
import { type Steps, runInSlices } from '../../io/steps.js';
import { causeOf } from '../../io/text-file.js';
import { FileStore } from '../../store/file/file-store.js';
import { tornNotices } from '../../store/file/findings.js';
import { lockInFolder } from '../../store/file/lock.js';
import { httpError } from '../errors.js';
import type { StoredState } from '../metrics.js';
import type { ListedMarket } from '../view-routes.js';
import type { MarketFiles, MarketState } from './market-files.js';
import { openMarket } from './open-market.js';
import { MarketSession, type ServerContext } from './session.js';

/** A stopped market is tried again so seldom that it takes this share of the event loop at most. */
const RETRY_SHARE = 0.1;

/** A market in the folder. It rests until it is needed, then runs, and stops at a fault. */
export class StoredMarket {
  /** Why it has stopped, if it has. */
  fault?: { readonly error: unknown; readonly message: string };
  private session?: MarketSession;
  private store?: FileStore;
  /** While it rests: how it stood, if its journal has not changed since. */
  private resting?: MarketState;
  private loading?: Promise<void>;
  private readonly stopping = new AbortController();
  private isNameless = false;
  private retryAt = 0;

  /**
   * @param name Until that is known, the stem of its files.
   * @param checkRoom Throws if no more markets may run.
   */
  constructor(
    public name: string,
    readonly files: MarketFiles,
    private readonly around: ServerContext,
    private readonly checkRoom: () => void,
  ) {}

  /** Undefined until it is known. */
  get state(): StoredState | undefined {
    const { session, resting } = this;
    if (this.fault) return 'stopped';
    const state = (session?.summary ?? resting?.summary)?.state;
    return state === 'deciding' ? 'open' : state;
  }

  /** Undefined while it runs, since the host then lists it. */
  get listing(): ListedMarket | undefined {
    const { name, fault, resting } = this;
    return fault ? { name, state: 'stopped', message: fault.message } : resting?.summary;
  }

  /** When it must be restored, though no request needs it: at once, if nothing is known of it. */
  get dueAt(): number {
    if (this.session ?? this.fault ?? this.isNameless) return Infinity;
    return this.resting ? (this.resting.dueAt ?? Infinity) : 0;
  }

  /** At the server's start. It takes the journal's lock, and reads only the state. */
  rest(): void {
    try {
      const state = this.files.readState();
      this.name = state?.summary.name ?? this.name;
      this.resting = state?.stamp === this.files.stamp ? state : undefined;
      if (this.resting?.summary.state !== 'ended') this.ownStore().lock();
    } catch (error) {
      this.halt(error);
    }
  }

  /** Restores it, unless it runs or has stopped. It never rejects. */
  wake(): Promise<void> {
    return this.loading ?? ((this.session ?? this.fault) ? Promise.resolve() : this.load());
  }

  /** @param problem For a new market. */
  load(problem?: AnyProblem): Promise<void> {
    const { signal } = this.stopping;
    const began = performance.now();
    return (this.loading ??= runInSlices(this.start(problem), signal)
      .catch((error: unknown) => (signal.aborted ? undefined : this.halt(error)))
      .finally(() => {
        this.loading = undefined;
        this.retryAt = began + (performance.now() - began) / RETRY_SHARE;
      }));
  }

  async running(): Promise<MarketSession> {
    await this.wake();
    this.stopping.signal.throwIfAborted();
    if (this.session) return this.session;
    throw httpError('unavailable', this.fault?.message ?? 'the market has stopped');
  }

  /** For a request that writes, which tries a stopped market again. */
  async resume(): Promise<MarketSession> {
    if (this.fault && performance.now() >= this.retryAt) await this.load();
    return this.running();
  }

  /** Lets go of its files for good. Requests under way get the error. */
  stop(error: Error): void {
    this.stopping.abort(error);
    this.letGo(error);
  }

  private *start(problem: AnyProblem | undefined): Steps {
    const { files, around } = this;
    yield;
    this.checkRoom();
    const store = this.ownStore();
    const opened = yield* openMarket(files, store, around.host.executor, { name: this.name, problem });
    this.isNameless = !opened;
    if (!opened) {
      around.log.warn(
        { file: files.journal },
        'a journal has no name, and is taken up once a request names its market',
      );
      this.letGo(new Error('it has no name'));
      return;
    }
    this.name = opened.name;
    const session: MarketSession = new MarketSession(
      files,
      opened,
      around,
      (error) => session.isRunning && this.halt(error),
    );
    for (const notice of tornNotices(store.reader)) this.tell(notice);
    if (store.reader.isLegacy) yield* store.prepare();
    [this.session, this.fault, this.resting] = [session, undefined, undefined];
    session.start();
  }

  private ownStore(): FileStore {
    const onNotice = (notice: string): void => this.tell(notice);
    return (this.store ??= new FileStore(this.files.journal, {
      takeLock: lockInFolder,
      givesWay: true,
      onNotice,
    }));
  }

  private tell(notice: string): void {
    this.around.log.warn({ market: this.name }, notice);
  }

  private letGo(error: Error): void {
    const { session, store } = this;
    [this.session, this.store, this.resting] = [undefined, undefined, undefined];
    session?.stop(error);
    store?.close();
  }

  private halt(error: unknown): void {
    const { name, around } = this;
    // The journal's own advice on a full disk is for `run`.
    const cause = causeOf((error as Error).cause ?? error);
    const message = `the market ${quote(name)} has stopped: ${cause}. Its files are kept, and the next PUT or POST tries it again`;
    this.fault = { error, message };
    this.letGo(httpError('unavailable', message));
    around.metrics.failures.inc();
    around.log.error({ market: name, cause }, 'a market has stopped');
    around.host.changes.next(name);
  }
}
