export const tidied = (name: string): string =>
  name
    .normalize()
    .replace(/[\s\0]+/g, ' ')
    .replace(/\u200b/g, '')
    .trim();

/** The same for all spellings of a name that differ only in case, spacing or a last full stop. */
export const nameKey = (name: string): string =>
  tidied(name)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=\p{L})\.$/u, '');
