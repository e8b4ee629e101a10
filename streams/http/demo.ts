import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { cornerShop } from '../../src/simulate/shop/corner-shop.js';
import { simulatedShop } from '../../src/simulate/shop/simulated-shop.js';
import { causeOf } from '../io/text-file.js';
import type { Folder } from './folder/folder.js';
import { takeLines } from './folder/intake.js';
import { type RunningServer, type ServerSettings, startServer } from './server.js';
import { pricesOf } from './view/index.js';

const NAME = 'Simulated corner shop';
/** Long enough to read what changed. */
const DAY_MS = 2000;
/** These pass with no pause, so that a visitor soon has tests and curves to look at. */
const HURRIED_DAYS = 28;
/** Five years, which take about an hour. */
const DAYS = 1826;
const SEED = 1;

async function trade(folder: Folder, signal: AbortSignal): Promise<void> {
  const { recipe, catalogue } = cornerShop();
  const shop = simulatedShop({ ...recipe, days: DAYS }, SEED, catalogue);
  const market = await folder.inTurn(NAME, () =>
    folder.create(NAME, { problem: { ...shop.problem, name: NAME } }),
  );
  const session = await market.running();
  const known = new Set(shop.facts.goods.map(({ name }) => name));
  for (let day = 0; day < DAYS; day++) {
    await sleep(day < HURRIED_DAYS ? 0 : DAY_MS, undefined, { signal });
    await session.market.idle();
    await folder.inTurn(NAME, () => {
      // The customers meet the prices that the console shows, pins and overrides included.
      shop.post(pricesOf(session.market).filter(({ good }) => known.has(good)));
      const lines = shop.trade().events.map((event) => `${JSON.stringify(event)}\n`);
      return takeLines(session, Buffer.from(lines.join('')));
    });
  }
}

/** A server with a simulated shop trading in it, in a folder that goes when it stops. */
export async function startDemo(settings: Omit<ServerSettings, 'data'>, log: Logger): Promise<RunningServer> {
  const data = mkdtempSync(join(tmpdir(), 'watch-and-learn-demo-'));
  const remove = (): void => rmSync(data, { recursive: true, force: true });
  const server = await startServer({ ...settings, data, isDemo: true }, log).catch((error: unknown) => {
    remove();
    throw error;
  });
  const closing = new AbortController();
  trade(server.folder, closing.signal).then(
    () => log.info('the simulated shop has traded its last day'),
    (error: unknown) =>
      closing.signal.aborted || log.warn({ cause: causeOf(error) }, 'the simulated shop has stopped'),
  );
  const stop = async (): Promise<void> => {
    closing.abort();
    await server.stop().finally(remove);
  };
  return { ...server, stop };
}
