/** Bad input: a problem, an observation, a file or an argument. The message names the place and the cause. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A value as a message quotes it. */
export function quote(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  const text = typeof value === 'function' ? 'a function' : JSON.stringify(value);
  return text.length > 40 ? `${text.slice(0, 39)}…` : text;
}

/** Runs `read`, and puts `place` before the message of an {@link InputError} that it throws. */
export function at<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) error.message = `${place}: ${error.message}`;
    throw error;
  }
}

/** Whether `check` runs without an {@link InputError}. */
export function holds(check: () => unknown): boolean {
  try {
    check();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export const differentProblem = (part: string): string =>
  `it records a different problem: the ${part} has changed`;
