import type { VNode } from 'preact';
import type { Preview } from '../../streams/http/export/preview.js';
import { counted, date, total } from '../format.js';

/** What a file adds to an open shop. */
export function Summary({
  preview: { dates, goods, units, money, known },
}: {
  readonly preview: Preview;
}): VNode {
  const span = [...new Set([dates[0], dates[dates.length - 1]])];
  const facts = {
    Dates: dates.length === 0 ? 'none' : span.map((each) => date(each)).join(' to '),
    Products: goods.toLocaleString('en'),
    Units: units.toLocaleString('en'),
    Takings: total(money),
    'Already in the shop': counted(known, 'unit'),
  };
  return (
    <dl class="summary">
      {Object.entries(facts).map(([label, value]) => (
        <div key={label}>
          <dt class="quiet">{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
