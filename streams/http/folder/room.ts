/** Each is held in memory, once it has been needed. */
const MOST_MARKETS = 5000;
/** Kept free, up to this share of all, since a thread that starts opens well over a hundred modules at once. */
const [SPARE_DESCRIPTORS, MOST_SPARE] = [384, 0.75];
/** Where the system does not say, as on Windows. */
const ASSUMED_DESCRIPTORS = 16_384;

interface Report {
  readonly userLimits?: { readonly open_files?: { readonly soft: number | string } };
}

/**
 * A market keeps its journal open, and a connection its socket and at times a journal, so they share the process's
 * file descriptors. Ask before any thread is started: the report waits for each.
 */
export function roomOfProcess(): { markets: number; connections: number } {
  const limit =
    Number((process.report.getReport() as Report).userLimits?.open_files?.soft) || ASSUMED_DESCRIPTORS;
  const free = limit - Math.min(SPARE_DESCRIPTORS, MOST_SPARE * limit);
  const markets = Math.min(MOST_MARKETS, Math.floor(free / 2));
  return { markets, connections: Math.ceil((free - markets) / 2) };
}
