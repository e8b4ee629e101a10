import type { Findings } from '../../../src/core/findings.js';
import { ACTION_FIELDS, type ActionField } from '../../../src/core/game.js';
import type { Past } from '../../../src/core/past.js';
import type { Vector } from '../../../src/math/vector.js';
import type { Problem } from '../../../src/problems/problem.js';
import { resume } from '../../../src/problems/resume.js';
import { RunningLeader } from '../../../src/problems/running-leader.js';
import type { Books, Caution } from '../../../src/shop/books.js';
import { gainPathOf } from '../../../src/shop/gain/gain.js';
import { type Anchors, anchorsOf } from '../../../src/shop/model/curves.js';
import { recentCautions } from '../../../src/shop/policy/cautions.js';
import { type ShopFindings, findingsOf, planIfTraded } from '../../../src/shop/policy/findings.js';
import { findingsWithoutTests } from '../../../src/shop/policy/own-policy.js';
import { type LearnerFile, loadLearner } from '../../host/learner-file.js';

// The parts of a view that take time, for an executor.

export interface ShopBeliefs extends ShopFindings {
  readonly path: ReturnType<typeof gainPathOf>;
  readonly cautions?: readonly Caution[];
  readonly anchors?: Anchors;
}

export function shopBeliefsOf(books: Books, isOwnPolicy = false): ShopBeliefs {
  if (isOwnPolicy) return { ...findingsWithoutTests(books), path: [] };
  const plan = planIfTraded(books);
  return {
    ...findingsOf(books, plan),
    path: gainPathOf(books, plan?.model),
    cautions: recentCautions(books, plan),
    anchors: plan && anchorsOf(books, plan.model),
  };
}

export interface RoundBeliefs extends Findings {
  readonly best?: Vector;
}

/** From the result that the market would give if its input ended now. */
export async function roundBeliefsOf(
  problem: Problem,
  past: Past,
  learner?: LearnerFile,
): Promise<RoundBeliefs> {
  const leader = new RunningLeader(resume(problem, past, { learner: await loadLearner(learner) }));
  const messages = [...leader.take(), ...leader.hear({ type: 'close' })];
  const result = messages.find(({ type }) => type === 'result') as
    (Findings & Partial<Record<ActionField, Vector>>) | undefined;
  return {
    best: result?.[ACTION_FIELDS[problem.kind]],
    gain: result?.gain,
    elasticities: result?.elasticities,
    objective: result?.objective,
    warnings: result?.warnings,
  };
}
