import { type OperatorFunction, Subject, asyncScheduler, finalize, takeUntil, tap } from 'rxjs';
import { type DriveOptions, drive } from '../../src/core/drive.js';
import type { Ack, Request, SetAside } from '../../src/core/machine.js';
import type { Refusal } from '../../src/core/protocol.js';
import { Queue } from '../../src/core/queue.js';
import type { Store } from '../../src/core/store.js';
import type { AnyProblem } from '../../src/problems/problem.js';
import { RoundMachine, type RoundOutput } from '../../src/problems/round-machine.js';
import { ShopMachine, type ShopOutput } from '../../src/shop/machine/shop-machine.js';
import type { Policies } from './policies.js';
import { Uncounted } from './uncounted.js';

export type MarketRequest = Request<AnyProblem>;
export type Said = RoundOutput | ShopOutput;

/** A transport's side of a market. If `say` throws, the market fails. */
export interface Listener {
  /** Anything but a refusal, once it is committed. */
  say(message: Said): void;
  /** The market is of no more use. */
  fail(error: unknown): void;
  /** Whether input is known to be on its way. The wall clock ends no round until it has come. */
  readonly isBehind?: () => boolean;
}

/** Hears that a list's request has been taken and committed, or refused and so changed nothing. */
export type OnAck = (refusal: Refusal | undefined, index: number) => void;

interface Unanswered {
  readonly sentAt: number;
  readonly answer: (refusal?: Refusal) => void;
}

/** A machine, with the store for its records. */
export interface StoredMachine<Machine = ShopMachine | RoundMachine> {
  readonly machine: Machine;
  readonly store?: Pick<Store<object>, 'commit'>;
}

/** A transport's handle on one subscription to `drive`. It pairs each request with its ack, and says when all is done. */
export class Market<Machine extends ShopMachine | RoundMachine = ShopMachine | RoundMachine> {
  readonly machine: Machine;
  /** Only a shop has any. */
  readonly uncounted?: Uncounted;
  /** After its result, a failure or `stop`. */
  hasEnded = false;
  private readonly driver: OperatorFunction<readonly MarketRequest[], Said | Ack>;
  private readonly requests = new Subject<readonly MarketRequest[]>();
  private readonly stopped = new Subject<void>();
  private unanswered = new Queue<Unanswered>();
  /** While it is at work: since it began, or last said something. */
  private busySince?: number;
  private isDriven = true;
  private idlers: (() => void)[] = [];

  constructor(
    { machine, store }: StoredMachine<Machine>,
    policies: Policies,
    private readonly listener: Listener,
  ) {
    this.machine = machine;
    const { isBehind } = listener;
    const onBusy = (isBusy: boolean): void => this.setBusy(isBusy);
    const options: DriveOptions<object, Said> = { store, scheduler: asyncScheduler, isBehind, onBusy };
    const isWanted = (): boolean => !this.hasEnded;
    if (machine instanceof ShopMachine) {
      this.uncounted = new Uncounted(machine.tally, () => asyncScheduler.now());
      this.driver = drive(machine, policies.forShop(machine.problem, isWanted), options);
    } else {
      const { policy, release } = policies.forRounds(machine.learner, isWanted);
      this.driver = (requests) => requests.pipe(drive(machine, policy, options), finalize(release));
    }
  }

  get problem(): AnyProblem {
    return this.machine.problem;
  }

  /** The open one. */
  get round(): number {
    return this.machine.round;
  }

  get setAside(): SetAside | undefined {
    return this.machine.setAside;
  }

  get isIdle(): boolean {
    return this.busySince === undefined && this.unanswered.length === 0;
  }

  /** The requests that have no answer, and the seconds for which the oldest of them, or a decision, has waited. */
  get lag(): { readonly requests: number; readonly seconds: number } {
    const now = performance.now();
    const since = Math.min(this.busySince ?? now, this.unanswered.first?.sentAt ?? now);
    return { requests: this.unanswered.length, seconds: (now - since) / 1000 };
  }

  /** Call it once, before `send`. It makes the open round's action, unless that is on record. */
  start(): void {
    if (this.hasEnded) return;
    this.requests
      .pipe(
        this.driver,
        takeUntil(this.stopped),
        tap((output) => this.hear(output)),
        finalize(() => this.end()),
      )
      .subscribe({
        error: (error: unknown) => {
          this.hasEnded = true;
          this.listener.fail(error);
        },
      });
  }

  /** The acks come in order: at once, if nothing has to be waited for. What can be taken together has one commit. */
  send(requests: readonly MarketRequest[], onAck: OnAck): void {
    let answered = 0;
    const answer = (refusal?: Refusal): void => onAck(refusal, answered++);
    const unanswered = { sentAt: performance.now(), answer };
    for (let left = requests.length; left > 0; left--) this.unanswered.push(unanswered);
    if (this.isDriven) this.requests.next(requests);
    else this.end();
  }

  /** Resolves once every request has been answered, and no decision is under way. */
  idle(): Promise<void> {
    return this.isIdle ? Promise.resolve() : new Promise((resolve) => this.idlers.push(resolve));
  }

  /** Lets go of it, with no result. Nothing more is said or recorded, and requests that wait get no answer. */
  stop(): void {
    this.unanswered = new Queue();
    this.stopped.next();
    this.end();
  }

  private hear(output: Said | Ack): void {
    if (output.type === 'ack') return this.unanswered.shift()?.answer(output.refusal);
    this.busySince &&= performance.now();
    this.listener.say(output);
    if (output.type === 'result') this.hasEnded = true;
  }

  private end(): void {
    [this.hasEnded, this.isDriven] = [true, false];
    const refusal: Refusal = { type: 'error', round: this.round, message: 'the market has ended' };
    while (this.unanswered.length > 0) this.unanswered.shift()?.answer(refusal);
    this.setBusy(false);
  }

  private setBusy(isBusy: boolean): void {
    this.busySince = isBusy && this.isDriven ? (this.busySince ?? performance.now()) : undefined;
    if (this.isIdle) for (const resolve of this.idlers.splice(0)) resolve();
  }
}

export type ShopMarket = Market<ShopMachine>;
export type RoundMarket = Market<RoundMachine>;

export const isShop = (market: Market): market is ShopMarket => market.machine instanceof ShopMachine;
export const isRounds = (market: Market): market is RoundMarket => market.machine instanceof RoundMachine;
