export const isThorough = process.env.THOROUGH === '1';

/** How many seeded cases to try. The usual ones are the first of the full sample. */
export const sample = (usual: number, full: number) => (isThorough ? full : usual);
