import { at } from '../../../src/core/input-error.js';
import { parseMessage } from '../../io/json-lines.js';
import type { Cell, Sheet, Text } from './sheet.js';

function cellOf(value: unknown): Cell {
  if (typeof value === 'number' || typeof value === 'string') return value;
  return value === null || value === undefined ? '' : JSON.stringify(value);
}

function* linesOf(chunks: Iterable<string>): Generator<string> {
  let partial = '';
  for (const chunk of chunks) {
    const lines = chunk.split(/\n|\r(?=\{)/);
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? '';
    yield* lines;
  }
  yield partial;
}

export function jsonLines(text: Text): Sheet {
  const eachObject = (
    visit: (object: Record<string, unknown>, line: number) => boolean | undefined,
    onProgress?: (share: number) => void,
  ): void => {
    let line = 0;
    for (const content of linesOf(text(onProgress))) {
      line++;
      if (
        content.trim() !== '' &&
        visit(
          at(`line ${line}`, () => parseMessage(content)),
          line,
        )
      )
        return;
    }
  };
  const keys = new Set<string>();
  eachObject((object, line) => {
    for (const key of Object.keys(object)) keys.add(key);
    return line > 1000;
  });
  const header = [...keys];
  return {
    scan(visit, onProgress) {
      if (!visit(header, 0))
        eachObject(
          (object, line) =>
            visit(
              header.map((key) => cellOf(object[key])),
              line,
            ),
          onProgress,
        );
      return Promise.resolve();
    },
  };
}
