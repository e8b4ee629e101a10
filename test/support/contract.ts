import { from, map } from 'rxjs';
import { configure } from 'rxjs-marbles';
import { expect, it } from 'vitest';

export const { marbles } = configure({});

/** Messages less their numbers, for diagrams that are about order and timing. */
export const outline = map(({ type, round, rounds, reason, message }) => {
  if (type === 'result') return `${reason} after ${rounds}`;
  return type === 'action' ? `action ${round}` : `round ${round}: ${message}`;
});
export const messages = {
  a: 'action 1',
  b: 'action 2',
  c: 'action 3',
  z: 'endOfInput after 0',
  r: 'endOfInput after 2',
};

/** The marble tests that every leader must pass. It must not stop by itself on observations x and y. */
export function itKeepsTheContract(leader, observations: { x: unknown; y: unknown }) {
  const diagram = (input, subscription, output, unsubscribe?) =>
    marbles((m) => {
      const source = m.hot(input, observations);
      m.expect(source.pipe(leader, outline), unsubscribe).toBeObservable(output, messages);
      m.expect(source).toHaveSubscriptions(subscription);
    });

  it(
    'acts on subscription, once for each observation, then gives a result',
    diagram('--x--y--|', '^-------!', 'a-b--c--(r|)'),
  );
  it('gives a result on empty input', diagram('---|', '^--!', 'a--(z|)'));
  it('waits for ever on silent input', diagram('-', '^', 'a'));
  it('passes an error on', diagram('--x-#', '^---!', 'a-b-#'));
  it('lets go of the source when unsubscribed', diagram('--x--y--|', '^--!', 'a-b-', '^--!'));

  it(
    'keeps two subscribers apart',
    marbles((m) => {
      const led = m.cold('--x--y|', observations).pipe(leader, outline);
      m.expect(led, '^').toBeObservable('a-b--c(r|)', messages);
      m.expect(led, '---^').toBeObservable('---a-b--c(r|)', messages);
    }),
  );

  it('is synchronous and deterministic, and acts before it hears a synchronous source', () => {
    const [first, second, outlined] = [[], [], []];
    const led = from([observations.x, observations.y]).pipe(leader);
    for (const seen of [first, second]) led.subscribe((message) => seen.push(message));
    led.pipe(outline).subscribe((message) => outlined.push(message));
    expect(outlined).toEqual([messages.a, messages.b, messages.c, messages.r]);
    expect(second).toEqual(first);
  });
}
