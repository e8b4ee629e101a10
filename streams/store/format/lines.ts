import { crc32 } from 'node:zlib';
import { InputError } from '../../../src/core/input-error.js';

// A stored line is a record's JSON with these last fields: its number, `more` if its commit goes on, and the CRC-32 of
// all the text before `,"sum"`.

const SUM_DIGITS = 8;
const SUM_LENGTH = ',"sum":""}'.length + SUM_DIGITS;
const SUM = /,"sum":"[0-9a-f]{8}"\}$/;
const [NUMBER, MORE, SUM_OPENING] = [',"n":', ',"more":true', ',"sum":"'];

const endingOf = (sum: number): string => `${SUM_OPENING}${sum.toString(16).padStart(SUM_DIGITS, '0')}"}`;
const ended = (head: string): string => head + endingOf(crc32(head));

/** Adds a checksum to the JSON of an object that has some field. */
export const withSum = (json: string): string => ended(json.slice(0, -1));

export const hasSum = (line: string): boolean => SUM.test(line.slice(-SUM_LENGTH));

/** Undefined if it has none, or the wrong one. */
function rightSumOf(line: string): number | undefined {
  const sum = crc32(line.slice(0, -SUM_LENGTH));
  const isThere = line.startsWith(SUM_OPENING, line.length - SUM_LENGTH) && line.endsWith('"}');
  return isThere && Number(`0x${line.slice(-SUM_DIGITS - 2, -2)}`) === sum ? sum : undefined;
}

export const isSumRight = (line: string): boolean => rightSumOf(line) !== undefined;

/** Gives the sum. */
export function checkSum(line: string): number {
  const sum = rightSumOf(line);
  if (sum === undefined) throw new InputError('its checksum does not match');
  return sum;
}

export const lineOf = (json: string, number: number, hasMore: boolean): string =>
  ended(`${json.slice(0, -1)}${NUMBER}${number}${hasMore ? MORE : ''}`);

export interface Line {
  readonly json: string;
  readonly number: number;
  readonly hasMore: boolean;
  readonly sum: number;
}

/** Without checking it. */
export const saysMore = (line: string): boolean => line.endsWith(MORE, line.length - SUM_LENGTH);

/** Throws an `InputError` if it is damaged. */
export function readLine(line: string): Line {
  const sum = checkSum(line);
  const hasMore = saysMore(line);
  const end = line.length - SUM_LENGTH - (hasMore ? MORE.length : 0);
  const start = line.lastIndexOf(NUMBER, end);
  const number = Number(line.slice(start + NUMBER.length, end));
  if (start < 0 || !(number > 0)) throw new InputError('it has no number');
  return { json: `${line.slice(0, start)}}`, number, hasMore, sum };
}
