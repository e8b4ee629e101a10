import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { LogQuestion } from '../../streams/logs/log-question.js';
import { capitalised } from '../format.js';
import { addressOf } from '../market-list.js';
import { Dialog } from '../parts/dialog.js';
import { useTask } from '../parts/use-task.js';
import { json, marketPath } from '../server/api.js';
import { announce } from '../server/changes.js';
import { Asked } from './asked.js';
import { Field, HEADINGS_LIST } from './field.js';
import { NEW_SHOP, newShopAnswers } from './new-shop.js';
import {
  type Answers,
  READING,
  askedIn,
  headingsOf,
  handedOver,
  inFormWords,
  rememberedFor,
} from './questions.js';

interface Props {
  readonly file: File;
  /** The shop to add its sales to, unless the user would rather start one. */
  readonly shop?: string;
  readonly taken: readonly string[];
  readonly onClose: () => void;
}

/** What the server said of the file, under these answers. */
interface Reading {
  readonly path: string;
  readonly notes: readonly string[];
  readonly isDone: boolean;
}

/** Nothing is changed until the user has seen how the file was read, under the very answers that are then used. */
export function UploadDialog({ file, shop: offered, taken, onClose }: Props): VNode {
  const [shop, setShop] = useState(offered);
  const [answers, setAnswers] = useState<Answers>(() => rememberedFor(offered));
  const [settings, setSettings] = useState<Answers>(() => newShopAnswers(file));
  const [asked, setAsked] = useState<readonly string[]>([]);
  const [headings, setHeadings] = useState<readonly string[]>([]);
  const [reading, setReading] = useState<Reading>();
  const [question, setQuestion] = useState<LogQuestion>();
  const task = useTask();

  const { name: typedName = '', ...terms } = settings;
  const name = shop ?? typedName.trim();
  const pathWith = (given: Answers, dryRun?: 1): string =>
    marketPath(name, '/export', { ...given, ...(shop === undefined && terms), remember: 1, dryRun });
  const shown = reading?.path === pathWith(answers) ? reading : undefined;

  const send = (isDone: boolean, given = answers): void =>
    task.run(async () => {
      setAnswers(given);
      setReading(undefined);
      setQuestion(undefined);
      if (name === '') throw new Error('Give the shop a name.');
      if (shop === undefined && taken.includes(name))
        throw new Error(`There is already a market called “${name}”. Choose another name.`);
      const { notes } = await json<Pick<Reading, 'notes'>>(pathWith(given, isDone ? undefined : 1), {
        method: 'POST',
        type: 'application/octet-stream',
        body: file,
      }).catch((error: unknown) => {
        setQuestion(((error as Error).cause as { question?: LogQuestion } | undefined)?.question);
        throw error;
      });
      setReading({ path: pathWith(given), notes, isDone });
      if (!isDone) return;
      handedOver(name);
      location.hash = addressOf(name);
      announce(name);
    });
  useEffect(() => {
    headingsOf(file).then(setHeadings, () => undefined);
    send(false);
  }, []);
  const said = question ? '' : (task.error ?? reading?.notes.join(' ') ?? '');
  useEffect(() => setAsked([...new Set([...asked, ...askedIn(said)])]), [said]);

  const fields = (keys: readonly string[]): VNode[] =>
    keys.map((key) => (
      <Field
        key={key}
        question={READING[key]}
        value={answers[key]}
        onChange={(value) => setAnswers({ ...answers, [key]: value })}
      />
    ));
  const isDone = shown?.isDone === true;
  const commit = shop === undefined ? 'Start the shop' : 'Add these sales';
  return (
    <Dialog title={shop === undefined ? 'Start a shop' : `Add sales to ${shop}`} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (isDone) onClose();
          else send(shown !== undefined);
        }}
      >
        <p class="quiet">
          From {file.name}.{' '}
          {shop !== undefined && !isDone && (
            <button type="button" class="link" onClick={() => setShop(undefined)}>
              Start a new shop with it instead
            </button>
          )}
        </p>
        {shop === undefined && !isDone && (
          <div class="fields">
            {Object.entries(NEW_SHOP).map(([key, question]) => (
              <Field
                key={key}
                question={question}
                value={settings[key]}
                onChange={(value) => setSettings({ ...settings, [key]: value })}
              />
            ))}
          </div>
        )}
        <div role="alert">
          {question && (
            <Asked question={question} onAnswer={(answer) => send(false, { ...answers, ...answer })} />
          )}
          {task.error !== undefined && !question && (
            <p class="notice">{capitalised(inFormWords(task.error))}</p>
          )}
        </div>
        <div role="status">
          {task.isBusy && <p>Reading the file…</p>}
          {shown && (
            <>
              <h3>{isDone ? 'Done' : 'Check how it was read. Nothing has changed yet.'}</h3>
              <ul class="notes">
                {shown.notes.map((note) => (
                  <li key={note}>{inFormWords(note)}</li>
                ))}
              </ul>
            </>
          )}
        </div>
        {!isDone && (
          <>
            <div class="fields">{fields(asked)}</div>
            <details>
              <summary>Change how the file is read</summary>
              <div class="fields">{fields(Object.keys(READING).filter((key) => !asked.includes(key)))}</div>
            </details>
          </>
        )}
        <datalist id={HEADINGS_LIST}>
          {headings.map((heading) => (
            <option key={heading} value={heading} />
          ))}
        </datalist>
        <button class="primary" aria-disabled={task.isBusy}>
          {isDone ? 'See the prices' : shown ? commit : 'Read the file'}
        </button>
      </form>
    </Dialog>
  );
}
