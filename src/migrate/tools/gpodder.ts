import { join } from 'node:path';
import { groupBy } from '../../collections.js';
import { type Failed, refuse } from '../../failure/failure.js';
import { webUrl, withoutLogin } from '../../text/url.js';
import { ask, type Job } from '../../world/job.js';
import type { Row } from '../../world/protocol.js';
import { readTablesCached } from './cached-tables.js';
import { exactly, type RecordedEpisode, type Subscription, type ToolRecords } from './tool.js';

export const GPODDER_DATABASE = 'Database';

const NEWEST_SCHEMA = 8;
const PODCAST_COLUMNS = ['id', 'url', 'title', 'download_folder'];
const EPISODE_COLUMNS = ['podcast_id', 'guid', 'url', 'title', 'published', 'state', 'download_filename'];
const OPTIONAL_COLUMNS = ['version', 'pause_subscription', 'file_size', 'total_time'];
const LOGIN_COLUMNS = ['auth_username', 'auth_password'];
const STATES = ['unfinished', 'downloaded', 'deleted'] as const;

const textOf = (cell: Row[string] | undefined) => String(cell ?? '') || undefined;
const amountOf = (cell: Row[string] | undefined) => (Number(cell) > 0 ? Number(cell) : undefined);

function unknownDatabase(path: string, why: string): Failed {
  return refuse(
    `${path} is not a gPodder database that this version can read: ${why}`,
    "Export gPodder's subscriptions for `seance import`, and run `seance migrate` on its Downloads folder.",
  );
}

function checkedTable(path: string, table: string, rows: Row[] | null | undefined, columns: string[]): Row[] {
  if (!rows) throw unknownDatabase(path, `it has no table "${table}"`);
  const [first] = rows;
  const lacking = first && columns.find((column) => !(column in first));
  if (lacking) throw unknownDatabase(path, `its table "${table}" has no column "${lacking}"`);
  return rows;
}

function episodeOf(row: Row): RecordedEpisode {
  const published = new Date((amountOf(row.published) ?? Number.NaN) * 1000);
  return {
    guid: textOf(row.guid),
    url: webUrl(textOf(row.url)),
    title: textOf(row.title),
    date: published.getUTCFullYear() <= 9999 ? published.toISOString().replace(/\.\d+/, '') : undefined,
    seconds: amountOf(row.total_time),
    bytes: amountOf(row.file_size),
    fileName: textOf(row.download_filename),
    state: STATES[Number(row.state)] ?? 'unfinished',
  };
}

function subscriptionOf(row: Row, url: string, episodes: Row[]): Subscription {
  const [username, password] = [textOf(row.auth_username), textOf(row.auth_password)];
  const folder = textOf(row.download_folder)?.normalize('NFC');
  return {
    url,
    title: textOf(row.title),
    paused: Boolean(Number(row.pause_subscription)),
    login: username ? { username, password: password ?? '' } : undefined,
    folders: folder ? new RegExp(`^${exactly(folder)}$`) : undefined,
    episodes: episodes.map(episodeOf),
  };
}

function withoutLogins(tables: (Row[] | null)[]): (Row[] | null)[] {
  for (const row of tables.flatMap((rows) => rows ?? [])) {
    for (const [column, cell] of Object.entries(row)) {
      if (LOGIN_COLUMNS.includes(column)) row[column] = null;
      else if (typeof cell === 'string') row[column] = withoutLogin(cell);
    }
  }
  return tables;
}

/** With `cacheFolder`, the records have no logins, since they are kept there. */
export function* readGpodder(home: string, cacheFolder: string | undefined): Job<ToolRecords> {
  const path = join(home, GPODDER_DATABASE);
  if ((yield* ask('stat', { path: `${path}-wal` }))?.size) {
    throw refuse(`${path} is in use, and lacks its latest changes`, 'Start gPodder if it is not running, and quit it.');
  }
  const columns = [...PODCAST_COLUMNS, ...EPISODE_COLUMNS, ...OPTIONAL_COLUMNS, ...LOGIN_COLUMNS];
  const query = { path, tables: ['version', 'podcast', 'episode'], columns };
  const [versions, podcastRows, episodeRows] = yield* cacheFolder
    ? readTablesCached(query, cacheFolder, withoutLogins)
    : ask('readTables', query);
  const schema = Number(versions?.[0]?.version);
  if (schema > NEWEST_SCHEMA) throw unknownDatabase(path, `its schema is ${schema}, newer than ${NEWEST_SCHEMA}`);
  const podcasts = checkedTable(path, 'podcast', podcastRows, PODCAST_COLUMNS);
  const episodes = groupBy(checkedTable(path, 'episode', episodeRows, EPISODE_COLUMNS), (row) => `${row.podcast_id}`);

  const records: ToolRecords = { subscriptions: [], unusable: [] };
  for (const row of podcasts) {
    const url = webUrl(textOf(row.url));
    if (url) records.subscriptions.push(subscriptionOf(row, url, episodes.get(`${row.id}`) ?? []));
    else records.unusable.push(textOf(row.download_folder) ?? `podcast ${row.id}`);
  }
  return records;
}
