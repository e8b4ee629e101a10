import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ExportOutcome } from '../../streams/http/export/preview.js';
import type { LogQuestion } from '../../streams/logs/log-question.js';
import { capitalised } from '../format.js';
import { addressOf } from '../market-list.js';
import { Dialog } from '../parts/dialog.js';
import { endingsIn } from '../parts/typed.js';
import { useTask } from '../parts/use-task.js';
import { type Query, json, marketPath } from '../server/api.js';
import { announce } from '../server/changes.js';
import { Asked } from './asked.js';
import { Field, HEADINGS_LIST } from './field.js';
import { NEW_SHOP, newShopAnswers } from './new-shop.js';
import {
  type Answers,
  QUESTIONS,
  READING,
  askedIn,
  headingsOf,
  handedOver,
  inFormWords,
  rememberedFor,
} from './questions.js';
import { Summary } from './summary.js';

interface Props {
  readonly file: File;
  /** The shop to add its sales to, unless the user would rather start one. */
  readonly shop?: string;
  readonly taken: readonly string[];
  readonly onClose: () => void;
}

/** What the server said of the file, under these answers. */
interface Reading extends Partial<ExportOutcome> {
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
  const forNewShop = {
    ...terms,
    shopCurrency: terms.shopCurrency?.trim().toUpperCase(),
    endings: endingsIn(terms.endings ?? '').join(),
  };
  const pathWith = (given: Answers, more?: Query): string =>
    marketPath(name, '/export', {
      ...given,
      ...(shop === undefined ? forNewShop : { file: file.name }),
      remember: 1,
      ...more,
    });
  const shown = reading?.path === pathWith(answers) ? reading : undefined;

  const send = (isDone: boolean, given = answers): void =>
    task.run(async () => {
      setAnswers(given);
      setReading(undefined);
      setQuestion(undefined);
      if (name === '') throw new Error('Give the shop a name.');
      if (shop === undefined && taken.includes(name))
        throw new Error(`There is already a market called “${name}”. Choose another name.`);
      const path = pathWith(given, isDone ? { expect: shown?.fingerprint } : { dryRun: 1 });
      const answer = await json<Omit<Reading, 'path' | 'isDone'>>(path, {
        method: 'POST',
        type: 'application/octet-stream',
        body: file,
      }).catch((error: unknown) => {
        setQuestion(((error as Error).cause as { question?: LogQuestion } | undefined)?.question);
        throw error;
      });
      setReading({ ...answer, path: pathWith(given), isDone });
      setQuestion(answer.question);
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
  // With no times in it, a later part of a day looks like a fuller file of that day.
  const overlap = reading?.preview?.known && !question ? ['overlap'] : [];
  useEffect(() => setAsked([...new Set([...asked, ...askedIn(said), ...overlap])]), [said]);

  const fields = (keys: readonly string[]): VNode[] =>
    keys.map((key) => (
      <Field
        key={key}
        question={QUESTIONS[key]}
        value={answers[key]}
        onChange={(value) => setAnswers({ ...answers, [key]: value })}
      />
    ));
  const startInstead = (): void => {
    setShop(undefined);
    setQuestion(undefined);
    setAsked([]);
    setAnswers(Object.fromEntries(Object.entries(answers).filter(([key]) => key in READING)));
  };
  const isDone = shown?.isDone === true;
  const warnings = shown?.warnings ?? [];
  const notes = shown?.notes.filter((note) => !warnings.includes(note));
  const commit =
    shop === undefined ? 'Start the shop' : warnings.length > 0 ? 'Add them anyway' : 'Add these sales';
  const unasked = Object.keys(shop === undefined ? READING : QUESTIONS).filter((key) => !asked.includes(key));
  return (
    <Dialog title={shop === undefined ? 'Start a shop' : `Add sales to ${shop}`} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (isDone) onClose();
          else send(shown !== undefined && !question);
        }}
      >
        <p class="quiet">
          From {file.name}.{' '}
          {shop !== undefined && !isDone && (
            <button type="button" class="link" onClick={startInstead}>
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
          {(isDone ? [] : warnings).map((warning) => (
            <p key={warning} class="notice alarm">
              {inFormWords(warning)}
            </p>
          ))}
          {question && (
            <Asked question={question} onAnswer={(answer) => send(false, { ...answers, ...answer })} />
          )}
          {task.error !== undefined && !question && (
            <p class="notice">{capitalised(inFormWords(task.error))}</p>
          )}
        </div>
        <div role="status">
          {task.isBusy && <p>Reading the file…</p>}
          {shown && !question && (
            <>
              <h3>{isDone ? 'Done' : 'Check how it was read. Nothing has changed yet.'}</h3>
              {isDone && shop !== undefined && <p>If it was the wrong file, take it back under History.</p>}
              {shown.preview && <Summary preview={shown.preview} />}
              <ul class="notes">
                {notes?.map((note) => (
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
              <div class="fields">{fields(unasked)}</div>
            </details>
          </>
        )}
        <datalist id={HEADINGS_LIST}>
          {headings.map((heading) => (
            <option key={heading} value={heading} />
          ))}
        </datalist>
        <button class="primary" aria-disabled={task.isBusy}>
          {isDone ? 'See the prices' : shown && !question ? commit : 'Read the file'}
        </button>
      </form>
    </Dialog>
  );
}
