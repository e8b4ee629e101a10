import type { GoodEdit } from '../../streams/http/owner/edits.js';
import type { GoodTerms } from '../../streams/http/view/types.js';
import { NEEDED_TERMS, TERMS, labelOf } from '../../streams/io/term-words.js';
import { type Specs, type Values, picked } from '../parts/typed.js';

export const LIMITS = picked(TERMS, 'unitCost', 'min', 'max');

/** Those that make sense for many goods at once. An empty one leaves the shop's own rule. */
export const RULES: Specs = {
  ...picked(TERMS, 'group', 'maxStep', 'endings', 'tick', 'hold', 'tax', 'commission', 'sellBy', 'salvage'),
  stock: { label: labelOf('stock'), kind: 'count', hint: 'A new count, for each store.' },
  rival: { label: labelOf('near'), kind: 'text', hint: 'The name under which its price is sent.' },
  nearMin: { label: 'Least share of the rival’s price', kind: 'share' },
  nearMax: { label: 'Most share of the rival’s price', kind: 'share' },
  ...picked(TERMS, 'onlyDown', 'allowBelowCost', 'perishable'),
};

export const valuesOf = (terms: GoodTerms): Values => ({
  ...terms,
  rival: terms.near?.context,
  nearMin: terms.near?.min,
  nearMax: terms.near?.max,
});

/** What was typed over the present values. With none present, an empty box changes nothing. */
export function editOf(typed: Values, present?: Values): GoodEdit {
  const given = Object.fromEntries(
    Object.entries(typed).filter(([key, value]) => value !== null || present?.[key] !== undefined),
  );
  const blank = NEEDED_TERMS.find((field) => given[field] === null);
  if (blank) throw new Error(`${TERMS[blank].label} cannot be empty. Type it in.`);
  const { rival, nearMin, nearMax, ...edit } = given;
  if ([rival, nearMin, nearMax].every((value) => value === undefined)) return edit;
  const now = { ...present, ...given };
  if (rival === null) return { ...edit, near: null };
  if (now.rival === undefined) throw new Error(`Type the rival’s name under “${RULES.rival.label}”.`);
  const near = { context: now.rival, min: now.nearMin ?? undefined, max: now.nearMax ?? undefined };
  return { ...edit, near } as GoodEdit;
}
