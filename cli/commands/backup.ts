import type { Command } from 'commander';
import { counted } from '../../streams/io/words.js';

export function addBackup(program: Command): void {
  program
    .command('backup')
    .description("copy a server's markets while it runs; to restore them, serve the copy")
    .argument('<folder>', 'the folder of serve --data')
    .argument('<copy>', 'a new folder')
    .action(async (folder: string, copy: string) => {
      const { backUp } = await import('../../streams/http/folder/backup.js');
      console.log(`Copied ${counted(backUp(folder, copy), 'market')} to ${copy}.`);
    });
}
