// Prints examples/synthetic-sales.csv.
import { syntheticRows, toCsv } from '../test/support/logs.js';

const recipe = { names: ['tea', 'coffee', 'cake'], periods: 60, promotion: 1.4 };
const rows = [
  ...syntheticRows({ ...recipe, store: 'Harbour', elasticities: [-1.4, -2.2, -3] }),
  ...syntheticRows({ ...recipe, store: 'Station', elasticities: [-0.5, -1.7, -2] }),
];
process.stdout.write(
  `Synthetic data made by scripts/example-log.ts. These are not real sales.\n\n${toCsv(rows)}`,
);
