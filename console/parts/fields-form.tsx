import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Alert } from './alert.js';
import { Box } from './box.js';
import { type Specs, type Values, textOf, valueOf } from './typed.js';
import { useTask } from './use-task.js';

/** Tells the form that its values were saved, in these words. */
export type Finish = (words: string) => void;

interface Props {
  readonly fields: Specs;
  /** Those that are out of sight until asked for. */
  readonly more?: Specs;
  readonly present?: Values;
  readonly action: string;
  /** Takes only the values that were typed, so an old page undoes nothing. It gives its words, or a question to show. */
  readonly save: (typed: Values, finish: Finish) => Promise<string | VNode>;
  readonly children?: ComponentChildren;
}

export function FieldsForm({ fields, more = {}, present = {}, action, save, children }: Props): VNode {
  const [typed, setTyped] = useState<Readonly<Record<string, string>>>({});
  const [said, setSaid] = useState<string | VNode>('');
  const task = useTask();
  const finish: Finish = (words) => {
    setTyped({});
    setSaid(words);
  };
  const submit = async (): Promise<void> => {
    setSaid('');
    const specs = { ...fields, ...more };
    const values = Object.entries(typed).map(([key, text]) => [key, valueOf(specs[key], text)] as const);
    const answer = await save(Object.fromEntries(values), finish);
    if (typeof answer === 'string') finish(answer);
    else setSaid(answer);
  };
  const boxes = (specs: Specs): VNode => (
    <div class="boxes">
      {Object.entries(specs).map(([key, spec]) => (
        <Box
          key={key}
          spec={spec}
          text={typed[key] ?? textOf(spec, present[key])}
          onChange={(text) => {
            setTyped((old) => ({ ...old, [key]: text }));
            setSaid('');
          }}
        />
      ))}
    </div>
  );
  return (
    <form
      class="price-form"
      onSubmit={(event) => {
        event.preventDefault();
        task.run(submit);
      }}
    >
      {children}
      {boxes(fields)}
      {Object.keys(more).length > 0 && (
        <details>
          <summary>More rules</summary>
          {boxes(more)}
        </details>
      )}
      {typeof said === 'string' && <button aria-disabled={task.isBusy}>{action}</button>}
      <Alert message={task.error}>{typeof said !== 'string' && said}</Alert>
      <p role="status" class="quiet">
        {task.isBusy ? 'Saving…' : typeof said === 'string' && said}
      </p>
    </form>
  );
}
