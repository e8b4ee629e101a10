import { useEffect, useState } from 'preact/hooks';
import { chooseFile } from '../parts/choose-file.js';

interface Chosen {
  readonly file: File;
  /** A dropped file does not say. */
  readonly isForNewShop?: boolean;
}

interface FileChoice {
  readonly chosen?: Chosen;
  /** Whether a file is being dragged over the page. */
  readonly isOver: boolean;
  readonly choose: (isForNewShop: boolean) => void;
  readonly clear: () => void;
}

/** A file that is picked, or dropped anywhere on the page. */
export function useFile(takesDrops: boolean): FileChoice {
  const [chosen, setChosen] = useState<Chosen>();
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    if (!takesDrops) return undefined;
    const stop = new AbortController();
    const hear = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      const file = event.dataTransfer.files.item(0);
      if (event.type === 'drop' && file) setChosen({ file });
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, hear, { signal: stop.signal });
    return () => stop.abort();
  }, [takesDrops]);

  const choose = (isForNewShop: boolean): void => chooseFile((file) => setChosen({ file, isForNewShop }));
  return { chosen, isOver, choose, clear: () => setChosen(undefined) };
}
