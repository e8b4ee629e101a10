import type { ComponentChildren, VNode } from 'preact';

interface Props {
  readonly message?: string;
  readonly children?: ComponentChildren;
}

/** It is there before its message is, or a screen reader would not read that out. */
export const Alert = ({ message, children }: Props): VNode => (
  <div role="alert">
    {message !== undefined && <p class="notice alarm">{message}</p>}
    {children}
  </div>
);
