import type { Estimate } from '../../streams/http/view/types.js';
import type { Verdict } from './verdict.js';

/** A gain or a loss that this browser showed as a fact. */
export interface Claim extends Estimate, Pick<Verdict, 'mood' | 'headline'> {
  /** The start of the round that was open. */
  readonly on: string;
}

/** A total grows as rounds pass. So only a claim that no longer holds, or has shrunk out of its range, was revised. */
export function isRevised(claim: Claim, mood: Verdict['mood'], gain: Estimate | null): boolean {
  if (mood !== claim.mood || !gain) return true;
  return mood === 'gained' ? gain.estimate < claim.low : gain.estimate > claim.high;
}

const keyOf = (market: string): string => `claim ${market}`;

export const lastClaim = (market: string): Claim | undefined =>
  (JSON.parse(localStorage.getItem(keyOf(market)) ?? 'null') as Claim | null) ?? undefined;

export const keepClaim = (market: string, claim: Claim | undefined): void =>
  claim ? localStorage.setItem(keyOf(market), JSON.stringify(claim)) : localStorage.removeItem(keyOf(market));
