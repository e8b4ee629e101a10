import { quote } from '../../src/core/input-error.js';

export { nameKey, tidied } from '../../src/shop/problem/names.js';

/** A message lists no more. */
const MOST_LISTED = 60;

export const unaccented = (text: string): string => text.normalize('NFKD').replace(/[\u0300-\u036f]/g, '');

/** A text's words, in lower case with no accents and with spaces between, however they were joined. */
export const wordsOf = (text: string): string =>
  unaccented(text)
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}%]+/gu, ' ')
    .trim();

/** A heading without case, accents, spacing, or a unit in brackets. */
export const plain = (name: string): string =>
  unaccented(name)
    .toLowerCase()
    .replace(/[([][^)\]]*[)\]]|[\s_](usd|eur|gbp|cents|pence)\s*$/g, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

export const byName = new Intl.Collator('en', { numeric: true }).compare;

export const listed = (names: readonly string[], most = MOST_LISTED): string =>
  names.slice(0, most).map(quote).join(', ') + (names.length > most ? ', …' : '');

const NAMES_SHOWN = 5;

/** For a sentence. */
export function someOf(goods: readonly { readonly name: string }[]): string {
  const names = goods.slice(0, NAMES_SHOWN).map(({ name }) => quote(name));
  return names.join(', ') + (goods.length > names.length ? ` and ${goods.length - names.length} more` : '');
}
