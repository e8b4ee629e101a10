import { crc32 } from 'node:zlib';
import { InputError } from '../../../src/core/input-error.js';

// A stored line is a record's JSON with these last fields: its number, `more` if its commit goes on, and the CRC-32 of
// all the text before `,"sum"`.

const SUM_DIGITS = 8;
const SUM_LENGTH = ',"sum":""}'.length + SUM_DIGITS;
const SUM = /,"sum":"[0-9a-f]{8}"\}$/;
const NUMBER = /,"n":(\d+)(,"more":true)?,"sum":"([0-9a-f]{8})"\}$/;
/** So much of a line's end holds those fields. */
const END_LENGTH = 64;

const ended = (head: string): string =>
  `${head},"sum":"${crc32(head).toString(16).padStart(SUM_DIGITS, '0')}"}`;

/** Adds a checksum to the JSON of an object that has some field. */
export const withSum = (json: string): string => ended(json.slice(0, -1));

export const hasSum = (line: string): boolean => SUM.test(line.slice(-SUM_LENGTH));

export const isSumRight = (line: string): boolean =>
  hasSum(line) && crc32(line.slice(0, -SUM_LENGTH)) === parseInt(line.slice(-SUM_DIGITS - 2, -2), 16);

export function checkSum(line: string): void {
  if (!isSumRight(line)) throw new InputError('its checksum does not match');
}

export const lineOf = (json: string, number: number, hasMore: boolean): string =>
  ended(`${json.slice(0, -1)},"n":${number}${hasMore ? ',"more":true' : ''}`);

export interface Line {
  readonly json: string;
  readonly number: number;
  readonly hasMore: boolean;
  readonly sum: number;
}

/** Without checking it. */
export const saysMore = (line: string): boolean => NUMBER.exec(line.slice(-END_LENGTH))?.[2] !== undefined;

/** Throws an `InputError` if it is damaged. */
export function readLine(line: string): Line {
  checkSum(line);
  const end = NUMBER.exec(line.slice(-END_LENGTH));
  if (!end) throw new InputError('it has no number');
  const [{ length }, number, , sum] = end;
  return {
    json: `${line.slice(0, -length)}}`,
    number: Number(number),
    hasMore: !!end[2],
    sum: parseInt(sum, 16),
  };
}
