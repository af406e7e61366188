import { dirname, join } from 'node:path';
import { checksumOf, idOf } from '../../text/hash.js';
import { VERSION } from '../../version.js';
import { readWhole, replaceFile } from '../../world/files.js';
import { ask, attempt, type Job } from '../../world/job.js';
import type { Exchanges, ValueOf } from '../../world/protocol.js';

const MAX_CACHE_BYTES = 256 << 20;
/** SQLite's header, which counts the changes to the file. */
const HEADER_BYTES = 100;

type Tables = ValueOf<'readTables'>;

/** Reads tables once for each state of their database, since starting SQLite costs more than a whole idle run. */
export function* readTablesCached(
  query: Exchanges['readTables'][0],
  cacheFolder: string,
  scrub: (tables: Tables) => Tables,
): Job<Tables> {
  const { path } = query;
  const info = yield* ask('stat', { path });
  const header = yield* ask('read', { path, length: HEADER_BYTES });
  const state = idOf(VERSION, JSON.stringify([query, info]), checksumOf(header));
  const cache = join(cacheFolder, `${idOf('tables', path)}.tables`);
  const { value } = yield* attempt(readWhole(cache, MAX_CACHE_BYTES, cache));
  const [seal, cached = ''] = new TextDecoder().decode(value).split('\n');
  if (seal === `${state} ${checksumOf(cached)}`) return JSON.parse(cached);

  const tables = scrub(yield* ask('readTables', query));
  const json = JSON.stringify(tables);
  yield* attempt(ask('makeFolder', { path: dirname(cache), parents: true, ownerOnly: true }));
  yield* attempt(replaceFile(cache, Buffer.from(`${state} ${checksumOf(json)}\n${json}`), { ownerOnly: true }));
  return tables;
}
