import type { VNode } from 'preact';
import type { MarketView, ViewWarning } from '../../streams/http/view/types.js';
import { Alert } from '../parts/alert.js';
import { useTask } from '../parts/use-task.js';
import { restart, saveSettings } from '../server/edits.js';

type ByWarning<Value> = Partial<Record<ViewWarning['type'], Value>>;

const ALARMS: readonly ViewWarning['type'][] = ['setAside', 'brake', 'belowCost'];

const REMEDIES: ByWarning<{ label: string; act: (market: string) => Promise<unknown> }> = {
  setAside: { label: 'Try again', act: restart },
  objective: { label: 'Aim at profit', act: (market) => saveSettings(market, { objective: 'profit' }) },
};

/** The filter that shows the products which a warning is about. */
const LISTS: ByWarning<string> = { outside: 'outside', costs: 'uncosted' };

interface Props {
  readonly view: MarketView;
  readonly canMend: boolean;
  readonly onShow: (only: string) => void;
}

export function Warnings({ view, canMend, onShow }: Props): VNode {
  const task = useTask();
  // The day's tasks have said that sales are missing.
  const warnings = view.warnings.filter(({ type }) => type !== 'silence');
  return (
    <section aria-label="Warnings" aria-live="polite">
      {/* It holds the room for one, so that the table does not jump as it comes and goes. */}
      {warnings.length === 0 && <p class="notice calm">No warnings.</p>}
      {warnings.map(({ type, message }) => {
        const [remedy, list] = [canMend && REMEDIES[type], LISTS[type]];
        return (
          <p key={message} class={ALARMS.includes(type) ? 'notice alarm' : 'notice'}>
            {message}{' '}
            {remedy && <button onClick={() => task.run(() => remedy.act(view.name))}>{remedy.label}</button>}
            {list && <button onClick={() => onShow(list)}>See them</button>}
          </p>
        );
      })}
      <Alert message={task.error} />
    </section>
  );
}
