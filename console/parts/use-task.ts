import { useState } from 'preact/hooks';
import { messageOf } from '../server/api.js';

export interface Task {
  readonly isBusy: boolean;
  readonly error?: string;
  /** Does nothing while other work is under way, so a double click sends once. */
  readonly run: (work: () => Promise<unknown>) => void;
}

export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, 'run'>>({ isBusy: false });
  const run = (work: () => Promise<unknown>): void => {
    if (state.isBusy) return;
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error: unknown) => setState({ isBusy: false, error: messageOf(error) }),
    );
  };
  return { ...state, run };
}
