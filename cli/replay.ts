import type { Command } from 'commander';
import { replayJournal } from './replay-journal.js';

export function addReplay(program: Command): void {
  program
    .command('replay')
    .description('re-run a journal')
    .argument('<file>', 'a journal')
    .option('--json', 'print one JSON object')
    .action((path: string, options: { json?: boolean }) => replayJournal(path, options.json === true));
}
