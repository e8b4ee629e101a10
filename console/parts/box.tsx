import type { VNode } from 'preact';
import type { FieldSpec } from './typed.js';

interface BoxProps {
  readonly spec: FieldSpec;
  readonly text: string;
  /** The id of a list of suggestions. */
  readonly list?: string | undefined;
  readonly onChange: (text: string) => void;
}

export function Box({ spec: { label, kind, hint, choices }, text, list, onChange }: BoxProps): VNode {
  const onInput = (event: { currentTarget: { value: string } }): void => onChange(event.currentTarget.value);
  if (kind === 'flag' && !choices)
    return (
      <label class="choice">
        <input
          type="checkbox"
          checked={text === 'yes'}
          onChange={({ currentTarget }) => onChange(currentTarget.checked ? 'yes' : '')}
        />
        <span>
          {label} {hint !== undefined && <small>{hint}</small>}
        </span>
      </label>
    );
  return (
    <label>
      {kind === 'share' ? `${label}, %` : label}
      {choices ? (
        <select value={text} onInput={onInput}>
          {Object.entries(choices).map(([choice, words]) => (
            <option key={choice} value={choice}>
              {words}
            </option>
          ))}
        </select>
      ) : kind === 'date' ? (
        <input type="date" value={text} onInput={onInput} />
      ) : (
        <input
          inputmode={kind === 'text' || kind === 'endings' ? undefined : 'decimal'}
          autocomplete="off"
          list={list}
          value={text}
          onInput={onInput}
        />
      )}
      {hint !== undefined && <small>{hint}</small>}
    </label>
  );
}
