import type { VNode } from 'preact';
import type { ShopSettings } from '../../streams/http/view/types.js';
import { valueWords } from '../history/change-words.js';
import { Alert } from '../parts/alert.js';
import { FieldsForm } from '../parts/fields-form.js';
import type { Specs } from '../parts/typed.js';
import { useTask } from '../parts/use-task.js';
import { viewOf } from '../server/api.js';
import { saveSettings } from '../server/edits.js';

type Ladders = NonNullable<ShopSettings['ladders']>;

const FIELDS: Specs = {
  good: { label: 'The price of', kind: 'text', hint: 'Such as the large latte.' },
  over: { label: 'Against that of', kind: 'text', hint: 'Such as the small one.' },
  min: { label: 'Is at least', kind: 'share', hint: '110 is a tenth dearer.' },
  max: { label: 'And at most', kind: 'share' },
};

export function LadderList({
  market,
  ladders,
}: {
  readonly market: string;
  readonly ladders: Ladders;
}): VNode {
  const task = useTask();
  /** It starts from the server's list, which another page may have changed. */
  const save = async (edit: (now: Ladders) => Ladders): Promise<void> => {
    const { settings } = await viewOf(market, { limit: 0 });
    await saveSettings(market, { ladders: edit(settings?.ladders ?? []) });
  };
  return (
    <>
      <ul class="notes">
        {ladders.map((ladder) => {
          const words = valueWords('ladders', ladder);
          const others = (now: Ladders): Ladders =>
            now.filter((each) => valueWords('ladders', each) !== words);
          return (
            <li key={words}>
              {words}{' '}
              <button
                class="link"
                aria-label={`Remove ${words}`}
                onClick={() => task.run(() => save(others))}
              >
                Remove
              </button>
            </li>
          );
        })}
      </ul>
      <Alert message={task.error} />
      <FieldsForm
        fields={FIELDS}
        action="Add this gap"
        save={async ({ good, over, min, max }) => {
          if (!good || !over || !(min ?? max))
            throw new Error('Give both products, and at least one percentage.');
          for (const name of [good, over] as string[])
            if ((await viewOf(market, { good: name, limit: 0 })).total === 0)
              throw new Error(`The shop has no “${name}”. Type the name as the price list has it.`);
          const ladder = { good, over, min: min ?? undefined, max: max ?? undefined } as Ladders[number];
          if ((ladder.min ?? 0) > (ladder.max ?? Infinity))
            throw new Error('The least is above the most. Change one of them.');
          await save((now) => [...now, ladder]);
          return 'Added.';
        }}
      />
    </>
  );
}
