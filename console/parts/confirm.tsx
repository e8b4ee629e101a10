import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Alert } from './alert.js';
import { useTask } from './use-task.js';

interface Props {
  readonly label: string;
  /** What will follow from it. */
  readonly question: string;
  readonly act: () => Promise<unknown>;
  /** Whether it begins by asking. */
  readonly isAsked?: boolean;
}

const focus = (button: HTMLButtonElement | null): void => button?.focus();

/** A button that asks before it acts. */
export function Confirm({ label, question, act, isAsked = false }: Props): VNode {
  const [isAsking, setAsking] = useState(isAsked);
  const task = useTask();
  if (!isAsking)
    return (
      <button type="button" onClick={() => setAsking(true)}>
        {label}
      </button>
    );
  return (
    <div class="notice" role="alertdialog" aria-label={label}>
      <p>{question}</p>
      <div class="buttons">
        <button
          type="button"
          class="primary"
          aria-disabled={task.isBusy}
          onClick={() => task.run(() => act().then(() => setAsking(false)))}
        >
          Yes, {label.toLowerCase()}
        </button>
        <button type="button" ref={focus} onClick={() => setAsking(false)}>
          No
        </button>
      </div>
      <Alert message={task.error} />
    </div>
  );
}
