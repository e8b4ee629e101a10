import { dataFile } from './data.js';

/** Says what a run leaves out, since a skipped test is easy to miss. */
export default function sayWhatIsSkipped() {
  if (!dataFile('tntp'))
    console.warn('SKIPPING the tests on public data: WATCH_AND_LEARN_DATA names no folder that holds it.');
}
