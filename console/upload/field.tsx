import type { VNode } from 'preact';
import { Box } from '../parts/box.js';
import type { Question } from './questions.js';

export const HEADINGS_LIST = 'headings';

interface Props {
  readonly question: Question;
  readonly value?: string;
  readonly onChange: (value: string) => void;
}

export function Field({ question: { label, hint, isColumn, choices }, value = '', onChange }: Props): VNode {
  const list = isColumn ? HEADINGS_LIST : undefined;
  return <Box spec={{ label, kind: 'text', hint, choices }} text={value} list={list} onChange={onChange} />;
}
