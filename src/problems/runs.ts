import { InputError, quote } from '../core/input-error.js';
import type { Machine, SetAside } from '../core/machine.js';
import type { Message, Refusal } from '../core/protocol.js';
import { startAfter } from '../shop/intake/history.js';
import { Tally } from '../shop/intake/tally.js';
import type { ShopMessage } from '../shop/machine/messages.js';
import { ShopMachine } from '../shop/machine/shop-machine.js';
import type { ShopProblem } from '../shop/problem/problem.js';
import { type AnyOptions, roundHistoryIn, shopHistoryIn, shopPolicyIn } from './options.js';
import { checkOwnLearner, whyNoOwnLearner } from './own-learner.js';
import { type AnyProblem, type Problem, parseAnyProblem } from './problem.js';
import { resume } from './resume.js';
import { RoundMachine } from './round-machine.js';
import { inPlace } from './round-policy.js';

/** A new run, for {@link drive}. The policy is the machine's own affair. */
export interface Run<Said> {
  readonly machine: Machine<AnyProblem, unknown, object, Exclude<Said, Refusal> | SetAside>;
  readonly policy: unknown;
}

/** Checks the options at once, and gives a maker of new runs. */
export const runsOf = (
  problem: AnyProblem,
  options: AnyOptions,
  takesEdits = false,
): (() => Run<Message | ShopMessage>) =>
  problem.kind === 'shop' ? shopRuns(problem, options) : roundRuns(problem, options, takesEdits);

function roundRuns(problem: Problem, options: AnyOptions, keepsRounds: boolean): () => Run<Message> {
  const history = roundHistoryIn(problem, options);
  const { maxGap = 0 } = options;
  const learner = options.learner === undefined ? undefined : checkOwnLearner(options.learner);
  if (!(Number.isInteger(maxGap) || maxGap === Infinity) || maxGap < 0)
    throw new InputError(`maxGap must be a whole number from 0, not ${quote(maxGap)}`);
  const first = resume(problem, { history, rounds: [] }, { maxGap, learner });
  return () => ({
    machine: new RoundMachine(problem, { history }, { keepsRounds }) as Run<Message>['machine'],
    policy: inPlace((edited, past) =>
      edited === problem && !past.open ? first : resume(edited, past, { maxGap, learner }),
    ),
  });
}

function shopRuns(problem: ShopProblem, options: AnyOptions): () => Run<ShopMessage> {
  const { maxGap, scheduler } = options;
  const history = shopHistoryIn(options);
  if (options.learner !== undefined) throw new InputError(whyNoOwnLearner(problem));
  if (maxGap !== undefined) throw new InputError('a shop takes no maxGap; its clock passes over any gap');
  const policy = shopPolicyIn(problem, options);
  return () => ({
    machine: new ShopMachine(
      history ? startAfter(problem, history, scheduler?.now()).tally : new Tally(problem),
    ) as Run<ShopMessage>['machine'],
    policy,
  });
}

/** For edits that come from a user, and not from a transport that has checked them. */
export const checkingEdits = <Said>({ machine, policy }: Run<Said>): Run<Said> => ({
  policy,
  machine: {
    get round() {
      return machine.round;
    },
    get hasEnded() {
      return machine.hasEnded;
    },
    takesMeanwhile: (message) => !!machine.takesMeanwhile?.(message),
    step(input, effects) {
      if (input.type !== 'edit') return machine.step(input, effects);
      try {
        return machine.step({ type: 'edit', problem: parseAnyProblem(input.problem) }, effects);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        effects.ack(error.message);
        return undefined;
      }
    },
  },
});
