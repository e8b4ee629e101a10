import { Hono } from 'hono';
import { quote } from '../../../src/core/input-error.js';
import type { Ledger } from '../../../src/shop/ledger/ledger.js';
import type { ShopProblem } from '../../../src/shop/problem/problem.js';
import { remote } from '../../host/executor.js';
import { type ShopMarket, isShop } from '../../host/market.js';
import { counted } from '../../io/words.js';
import { READING_FIELDS, type TillFormat } from '../../logs/formats/format.js';
import { STATUS, httpError } from '../errors.js';
import type { Folder } from '../folder/folder.js';
import { sendAll } from '../folder/intake.js';
import type { MarketSession } from '../folder/session.js';
import { type NodeEnv, type Routes, bodyOf, nameIn } from '../request.js';
import { keepFormat, othersFormats, ownFormat } from './formats.js';
import { type ExportPlan, exportPlanOf } from './plan.js';
import { type ExportQuery, NEW_SHOP_FIELDS, readExportQuery } from './query.js';
import { reworded } from './wording.js';
import type * as Work from './work.js';

/** It is held whole, and copied to a thread. A larger one can be packed with gzip. */
const LARGEST_EXPORT_MB = 100;

function shopIn(session: MarketSession): ShopMarket {
  const { market, name } = session;
  session.checkOpen();
  if (isShop(market)) return market;
  throw httpError(
    'conflict',
    `${quote(name)} is a ${market.problem.kind} market, and only a shop takes exports`,
  );
}

/** The shop's calendar and stores, with its goods as events have left them. */
function termsOf(ledger: Ledger): ShopProblem {
  const { kind, from, period, timeZone, stores } = ledger.problem;
  const goods = ledger.books().goods.map(({ name, start, low, high, unitCost, tick }) => ({
    name,
    start,
    min: low,
    max: high,
    unitCost,
    tick,
  }));
  return { kind, from, period, timeZone, stores, goods };
}

/** Gives notes on whatever the shop refused. */
async function carryOut(session: MarketSession, { events, coverage }: ExportPlan): Promise<string[]> {
  // It goes into the first commit, so that a crash cannot leave the export's sales open to being doubled.
  session.recorder.note('exported', coverage);
  const refusals: string[] = [];
  const items = events.map((message) => ({ request: { type: 'input', message } as const }));
  await sendAll(session, 'export', items, (_, refusal) => refusal && refusals.push(refusal.message));
  if (items.length === 0) session.save();
  return refusals.length > 0
    ? [`The shop refused ${counted(refusals.length, 'line')}. The first: ${refusals[0]}.`]
    : [];
}

/** A till's export starts a shop, or adds to one. */
export function exportRoutes(folder: Folder): Routes {
  const work = remote<typeof Work>(folder.executor, new URL('./work.js', import.meta.url));

  async function start(name: string, body: Work.Upload, query: ExportQuery): Promise<{ format: TillFormat }> {
    folder.checkNew(name);
    const { beginning, ...answer } = await reworded(work.shopFrom(body, query, Date.now()));
    if (query.dryRun) return answer;
    await folder.inTurn(name, () => {
      if (folder.find(name))
        throw httpError('conflict', `${quote(name)} was opened while the file was being read`);
      return folder.create(name, beginning);
    });
    return answer;
  }

  async function add(
    name: string,
    body: Work.Upload,
    query: ExportQuery,
    given: readonly string[],
  ): Promise<{ format: TillFormat }> {
    const session = await folder.get(name).resume();
    const market = shopIn(session);
    const { ledger } = market.machine.tally;
    const since = ledger.calendar.startOf(ledger.firstAmendable);
    const exported = await reworded(work.eventsFrom(body, query, termsOf(ledger), since));
    const unused = NEW_SHOP_FIELDS.filter((field) => given.includes(field));
    return folder.inTurn(name, async () => {
      session.checkOpen();
      const plan = await exportPlanOf(market, session.exported, exported, query, Date.now());
      const notes = [
        ...exported.notes,
        ...plan.notes,
        ...(query.dryRun ? [] : await carryOut(session, plan)),
      ];
      if (unused.length > 0) notes.push(`Not used, since the shop is already open: ${unused.join(', ')}.`);
      const { totals, format } = exported;
      return { round: ledger.round, units: plan.units, totals, format, notes, setAside: market.setAside };
    });
  }

  return new Hono<NodeEnv>().post('/markets/:name/export', async (c) => {
    const name = nameIn(c);
    const query = readExportQuery(c.req.queries());
    const [bytes, given] = [await bodyOf(c, LARGEST_EXPORT_MB), Object.keys(c.req.query())];
    const { dryRun, remember, forget } = query;
    const isNew = !folder.find(name);
    const kept = isNew
      ? () => (remember ? othersFormats(folder.path) : [])
      : () => ownFormat(folder.path, name);
    const body = { body: bytes, megabytes: folder.executor.megabytes, saved: forget ? [] : kept() };
    const answer = await (isNew ? start(name, body, query) : add(name, body, query, given));
    // The order of its dates may settle those of a shorter file.
    const isWorthKeeping =
      given.some((key) => key in READING_FIELDS) ||
      answer.format.dates !== undefined ||
      (isNew && body.saved.length > 0);
    if (remember && !dryRun && (isWorthKeeping || forget))
      keepFormat(folder.path, name, isWorthKeeping ? answer.format : undefined);
    return c.json({ name, isNew, dryRun, ...answer }, isNew && !dryRun ? STATUS.created : STATUS.ok);
  });
}
