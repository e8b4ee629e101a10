import { InputError, at, quote } from '../src/games/input-error.js';
import { LIMITS } from '../src/games/limits.js';
import type { Trip } from '../src/math/network/graph.js';
import { readText } from './text-file.js';

// The text format of Transportation Networks for Research.

export interface TntpLink {
  readonly from: number;
  readonly to: number;
  readonly capacity: number;
  readonly freeFlowTime: number;
  readonly b: number;
  readonly power: number;
}

export interface TntpNetwork {
  readonly links: readonly TntpLink[];
  readonly firstThruNode?: number;
}

const COLUMNS = ['init node', 'term node', 'capacity', 'length', 'free-flow time', 'B', 'power'];

export function readTntp(netPath: string, tripsPath: string): TntpNetwork & { trips: Trip[] } {
  const [net, trips] = [readText(netPath), readText(tripsPath)];
  return { ...at(netPath, () => parseNetwork(net)), trips: at(tripsPath, () => parseTrips(trips)) };
}

export function parseNetwork(text: string): TntpNetwork {
  const links: TntpLink[] = [];
  const metadata = eachRow(text, (row) => {
    if (links.length === LIMITS.links)
      throw new InputError(`there are more links than the limit of ${LIMITS.links}`);
    if (/^origin/i.test(row)) throw new InputError('this is a trips file, and a network is needed');
    const cells = row.replace(/;.*/, '').trim().split(/\s+/);
    if (cells.length < COLUMNS.length) {
      throw new InputError(
        `a link needs ${COLUMNS.length} values (${COLUMNS.join(', ')}), and this has ${cells.length}`,
      );
    }
    const [from, to] = [0, 1].map((k) => nodeId(cells[k], COLUMNS[k]));
    const [capacity, freeFlowTime, b, power] = [2, 4, 5, 6].map((k) => amount(cells[k], COLUMNS[k]));
    if (capacity === 0 && b > 0 && freeFlowTime > 0)
      throw new InputError('capacity must be above 0 where B is');
    links.push({ from, to, capacity, freeFlowTime, b, power });
  });
  if (links.length === 0) throw new InputError('it holds no links');
  const stated = metadata.get('NUMBER OF LINKS');
  if (stated !== undefined && stated > links.length) {
    throw new InputError(
      `<NUMBER OF LINKS> says ${stated}, and only ${links.length} follow: is the file cut short?`,
    );
  }
  return { links, firstThruNode: metadata.get('FIRST THRU NODE') };
}

export function parseTrips(text: string): Trip[] {
  const trips: Trip[] = [];
  let from: number | undefined;
  let total = 0;
  const metadata = eachRow(text, (row) => {
    const origin = /^origin\s*(\S*)(.*)/i.exec(row);
    if (origin) from = nodeId(origin[1], 'origin');
    const cells = (origin ? origin[2] : row)
      .replaceAll(':', ' : ')
      .split(/[\s;]+/)
      .filter(Boolean);
    for (let k = 0; k < cells.length; k += 3) {
      if (from === undefined) throw new InputError('trips must follow an "Origin" line');
      if (cells[k + 1] !== ':' || k + 2 >= cells.length) {
        throw new InputError(
          `expected "destination : demand", not ${quote(cells.slice(k, k + 3).join(' '))}`,
        );
      }
      const [to, demand] = [nodeId(cells[k], 'destination'), amount(cells[k + 2], 'demand')];
      total += demand;
      if (demand > 0 && to !== from) trips.push({ from, to, demand });
    }
    if (trips.length > LIMITS.trips)
      throw new InputError(`there are more trips than the limit of ${LIMITS.trips}`);
  });
  if (trips.length === 0) throw new InputError('it holds no trips between two different zones');
  const stated = metadata.get('TOTAL OD FLOW');
  // Published totals are rounded, so only a plain shortfall is a fault.
  if (stated !== undefined && total < 0.98 * stated) {
    throw new InputError(
      `<TOTAL OD FLOW> says ${stated}, and the trips add up to ${total}: is the file cut short?`,
    );
  }
  return trips;
}

/** Hands over each row of data, and returns the metadata that are numbers. */
function eachRow(text: string, read: (row: string) => void): Map<string, number> {
  const metadata = new Map<string, number>();
  const lines = text.split(/\r\n?|\n/);
  const body = lines.findIndex((line) => /<END OF METADATA>/i.test(line));
  let begun = false;
  lines.forEach((line, index) => {
    const row = line.replace(/~.*/, '').trim();
    const tag = /^<([^>]*)>\s*(\S*)/.exec(row);
    if (tag && NUMBER.test(tag[2])) metadata.set(tag[1].trim().toUpperCase(), Number(tag[2]));
    if (tag || index < body || /^[\s;]*$/.test(row)) return;
    // Some files have prose or column names, unmarked, before the first row.
    begun ||= /^([\d+-]|origin\s*\d)/i.test(row);
    if (begun) at(`line ${index + 1}`, () => read(row));
  });
  return metadata;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function amount(cell: string, name: string): number {
  const value = NUMBER.test(cell) ? Number(cell) : NaN;
  if (!(value >= 0 && value < Infinity))
    throw new InputError(`${name} must be a number from 0, not ${quote(cell)}`);
  return value;
}

function nodeId(cell: string, name: string): number {
  const id = amount(cell, name);
  if (!Number.isSafeInteger(id)) throw new InputError(`${name} must be a whole number, not ${quote(cell)}`);
  return id;
}
