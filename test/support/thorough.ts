export const isThorough = process.env.THOROUGH === '1';

/** How many seeded cases to try. The usual ones are the first of the full sample. */
export const sample = (usual: number, full: number) => (isThorough ? full : usual);

/** The seeds from 1 up. */
export const seedsTo = (usual: number, full: number) =>
  Array.from({ length: sample(usual, full) }, (_, k) => k + 1);
