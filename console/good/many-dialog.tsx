import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MarketView } from '../../streams/http/view/types.js';
import { TERMS } from '../../streams/io/term-words.js';
import { counted } from '../format.js';
import { Alert } from '../parts/alert.js';
import { chooseFile } from '../parts/choose-file.js';
import { Dialog } from '../parts/dialog.js';
import { FieldsForm } from '../parts/fields-form.js';
import { type Specs, picked } from '../parts/typed.js';
import { useTask } from '../parts/use-task.js';
import { download, marketPath } from '../server/api.js';
import { type Selection, selectionSaver, sheetSaver } from '../server/edits.js';
import { LIMITS, RULES, editOf } from './good-fields.js';
import { saveOrReview } from './review.js';

/** A tick box could not tell "no" from "leave each as it is". */
const withChoices = (specs: Specs): Specs =>
  Object.fromEntries(
    Object.entries(specs).map(([key, spec]) => [
      key,
      spec.kind === 'flag' ? { ...spec, choices: { '': 'As it is', yes: 'Yes', no: 'No' } } : spec,
    ]),
  );

interface Props {
  readonly market: MarketView;
  readonly selection: Selection;
  readonly onClose: () => void;
}

function Sheet({ market: { name }, selection: { filter } }: Props): VNode {
  const [said, setSaid] = useState<string | VNode>('');
  const task = useTask();
  const upload = (file: File): void =>
    task.run(async () => {
      setSaid('');
      setSaid(await saveOrReview(sheetSaver(name, file), setSaid, true));
    });
  const save = (): Promise<void> => download(marketPath(name, '/goods.csv', filter), `${name} products.csv`);
  return (
    <section class="price-form">
      <h3>In a spreadsheet</h3>
      <p>Change any cells, or add rows for new products. You will see what changes before it is saved.</p>
      <div class="buttons">
        <button onClick={() => task.run(save)}>Download the sheet</button>
        <button onClick={() => chooseFile(upload)}>Upload the edited sheet</button>
      </div>
      <Alert message={task.error} />
      <div role="status">{task.isBusy ? 'Working…' : said}</div>
    </section>
  );
}

export function ManyDialog(props: Props): VNode {
  const { market, selection, onClose } = props;
  const which = `${counted(selection.count, 'row')} ${selection.lines.length > 0 ? 'ticked' : 'shown'}`;
  return (
    <Dialog title="Edit many products" onClose={onClose}>
      <Sheet {...props} />
      <FieldsForm
        fields={withChoices({ ...LIMITS, ...picked(TERMS, 'pinned', 'retired') })}
        more={withChoices(RULES)}
        action="See what changes"
        save={(typed, finish) =>
          saveOrReview(selectionSaver(market.name, selection, editOf(typed)), finish, true)
        }
      >
        <h3>The same for the {which}</h3>
        <p>An empty box changes nothing.{market.stores && ' A product changes in every store.'}</p>
      </FieldsForm>
    </Dialog>
  );
}
