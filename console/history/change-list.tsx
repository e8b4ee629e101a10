import type { VNode } from 'preact';
import type { TrailChange } from '../../src/shop/machine/batches.js';
import { amount } from '../format.js';
import { changeWords } from './change-words.js';

interface Props {
  readonly changes: readonly TrailChange[];
  /** With those that are not listed. */
  readonly count: number;
}

export const ChangeList = ({ changes, count }: Props): VNode => (
  <ul class="notes changes" tabIndex={0}>
    {changes.map((change, k) => (
      <li key={k}>{changeWords(change)}</li>
    ))}
    {count > changes.length && <li>and {amount(count - changes.length)} more</li>}
  </ul>
);
