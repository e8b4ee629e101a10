import type { Past } from '../../src/core/past.js';
import type { OwnLearner } from '../../src/problems/own-learner.js';
import type { Problem } from '../../src/problems/problem.js';
import { resume } from '../../src/problems/resume.js';
import { type LeaderInput, type Reaction, RunningLeader } from '../../src/problems/running-leader.js';
import { type LearnerFile, loadLearner } from './learner-file.js';

// A job changes nothing but a cache, so it can be done again on another thread at any time.

/** Calls a module's export. Its arguments and its result must survive a structured clone. */
export interface Call {
  readonly module: string;
  readonly name: string;
  readonly args: readonly unknown[];
}

/** Carries a market's leader through some inputs. */
export interface LeaderJob {
  readonly leader: number;
  /** Only for a thread that does not have the leader as it now stands. */
  readonly start?: { readonly problem: Problem; readonly past: Past; readonly learner?: LearnerFile };
  readonly inputs: readonly LeaderInput[];
}

export type Job = Call | LeaderJob;

/** There may be fewer reactions than inputs. After `error` the leader is gone. */
export interface Stepped {
  readonly opening?: Reaction;
  readonly reactions: readonly Reaction[];
  readonly milliseconds: number;
  readonly error?: Fault;
}

/** An error as it crosses between threads. */
export interface Fault {
  readonly name: string;
  readonly message: string;
  /** What the user must be asked, if the error has that. */
  readonly question?: unknown;
}

export const faultOf = (error: unknown): Fault =>
  error instanceof Error
    ? { name: error.name, message: error.message, ...('question' in error && { question: error.question }) }
    : { name: 'Error', message: String(error) };

/** A market with a backlog gives way to the others after this long. */
const TURN_MS = 50;

/** Does jobs, and keeps the leaders that they started. */
export class JobRunner {
  private readonly leaders = new Map<number, RunningLeader>();

  async do(job: Job): Promise<unknown> {
    if ('leader' in job) return this.step(job, job.start?.learner && (await loadLearner(job.start.learner)));
    const exports = (await import(job.module)) as Record<string, (...args: readonly unknown[]) => unknown>;
    return exports[job.name](...job.args);
  }

  forget(leader: number): void {
    this.leaders.delete(leader);
  }

  private step({ leader: id, start, inputs }: LeaderJob, own?: OwnLearner): Stepped {
    const began = performance.now();
    const reactions: Reaction[] = [];
    let opening: Reaction | undefined;
    try {
      const leader = start
        ? new RunningLeader(resume(start.problem, start.past, { learner: own }))
        : this.leaders.get(id);
      if (!leader) throw new Error('the thread has lost its leader');
      if (start) opening = leader.take();
      this.leaders.set(id, leader);
      for (const input of inputs) {
        if (leader.hasEnded || (reactions.length > 0 && performance.now() - began > TURN_MS)) break;
        reactions.push(leader.hear(input));
      }
      return { opening, reactions, milliseconds: performance.now() - began };
    } catch (error) {
      this.forget(id);
      return { opening, reactions, milliseconds: performance.now() - began, error: faultOf(error) };
    }
  }
}
