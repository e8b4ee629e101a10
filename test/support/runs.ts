import type { OperatorFunction } from 'rxjs';
import { play } from '../../src/index.js';

export interface Played<Message> {
  actions: Extract<Message, { type: 'action' }>[];
  result: Extract<Message, { type: 'result' }>;
}

/** Plays a synchronous run to its end. */
export function playOut<Observation, Message extends { type: string }>(
  leader: OperatorFunction<Observation, Message>,
  follower: (action: Extract<Message, { type: 'action' }>) => NoInfer<Observation>,
): Played<Message> {
  const messages: Message[] = [];
  let failure: unknown = new Error('the run did not end');
  play(leader, follower).subscribe({
    next: (message) => messages.push(message),
    error: (error) => (failure = error),
  });
  const result = messages.pop();
  if (result?.type !== 'result') throw failure;
  return { actions: messages, result } as Played<Message>;
}
