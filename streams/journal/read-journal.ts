import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, at } from '../../src/games/input-error.js';
import { parseMessage } from '../json-lines.js';
import { onPath, readBytes } from '../text-file.js';
import { Transcript } from './transcript.js';

export interface JournalContents {
  /** Undefined if not even the first line was written whole. */
  readonly transcript?: Transcript;
  /** The bytes that hold whole records. */
  readonly soundLength: number;
  /** The number of a last line that a crash cut short. */
  readonly tornLine?: number;
  readonly endsInNewline: boolean;
}

const LARGEST_JOURNAL = 2000 * 1024 * 1024;
const NEWLINE = 10;
const OPENING = '{"type":"problem"';

/** Looks only at the start of a file. A pipe cannot be read twice, so it is taken for a log. */
export function isJournal(path: string): boolean {
  return onPath(path, () => {
    if (!statSync(path).isFile()) return false;
    const descriptor = openSync(path, 'r');
    const head = Buffer.alloc(64);
    readSync(descriptor, head);
    closeSync(descriptor);
    return /^\s*\{\s*"type"\s*:\s*"problem"/.test(head.toString());
  });
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Tolerates a torn last line, and refuses any other damage. */
export function readJournal(path: string): JournalContents {
  const bytes = readBytes(path, LARGEST_JOURNAL);
  const contents = (
    transcript: Transcript | undefined,
    soundLength: number,
    tornLine?: number,
  ): JournalContents => ({
    transcript,
    soundLength,
    tornLine,
    endsInNewline: soundLength === 0 || bytes[soundLength - 1] === NEWLINE,
  });

  let transcript: Transcript | undefined;
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    const text = bytes.toString('utf8', start, end).trim();
    // A lone line is dropped only if it is ours, so that some other file given by mistake is never emptied.
    const ours = transcript ?? OPENING.startsWith(text.slice(0, OPENING.length));
    if (end === bytes.length && text !== '' && ours && !isJson(text))
      return contents(transcript, start, line);
    if (text !== '') {
      transcript = at(`${path}: line ${line}`, () => {
        if (!transcript && !isJson(text)) throw new InputError('this is not a journal');
        const record = parseMessage(text);
        transcript?.add(record);
        return transcript ?? new Transcript(record);
      });
    }
    start = end;
  }
  return contents(transcript, bytes.length);
}
