import type { VNode } from 'preact';
import type { LogQuestion } from '../../streams/logs/log-question.js';
import type { Answers } from './questions.js';

interface Props {
  readonly question: LogQuestion;
  readonly onAnswer: (answer: Answers) => void;
}

/** The reader's question, under the rows that raise it. */
export function Asked({ question: { text, choices, headings, rows }, onAnswer }: Props): VNode {
  // Where the file and the shop disagree, the rows are totals, and not the file's own.
  const first = Number('overlap' in choices[0].answer);
  return (
    <section class="asked">
      <h3>{text}</h3>
      <div
        class={first ? 'asked-rows totals' : 'asked-rows'}
        hidden={rows.length === 0}
        tabIndex={0}
        role="group"
        aria-label="Rows of the file"
      >
        <table>
          <thead>
            <tr>
              {['Row', ...headings].slice(first).map((heading, k) => (
                <th key={k} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ number, cells }, place) => (
              <tr key={place}>
                {[number, ...cells].slice(first).map((cell, k) => (
                  <td key={k}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="asked-choices">
        {choices.map(({ label, answer }) => (
          <button key={label} type="button" onClick={() => onAnswer(answer)}>
            {label}
          </button>
        ))}
      </div>
    </section>
  );
}
