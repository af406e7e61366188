import { dirname, join, resolve } from 'node:path';
import { refuse } from '../failure/failure.js';
import { DEFAULT_TEMPLATE } from '../library/template.js';
import { idOf } from '../text/hash.js';
import { oneLine } from '../text/safe.js';
import { basicAuthorization, decodeEscapes, webUrl, withoutLogin } from '../text/url.js';
import { VERSION } from '../version.js';
import type { Environment } from '../world/protocol.js';
import { type Config, type Podcast, type Selection, USUAL_SIDECAR_KINDS } from './config.js';
import { readVariable, variablesIn } from './scalars.js';
import type { WrittenConfig, WrittenPodcast } from './schema.js';
import { isSecretName, isWorthHiding, type Suspect, secretsInUrl, segmentsInUrl, suspectsInUrl } from './secrets.js';
import { parseDuration, parseMoment, parsePattern, parseRate } from './units.js';

const MAX_TIMER_MS = 2 ** 31 - 1;

function listOf<T>(value: T | T[] | null | undefined): T[] | undefined {
  if (value === null || value === undefined) return undefined;
  return Array.isArray(value) ? value : [value];
}

function field(holder: unknown, key: string | number): unknown {
  return typeof holder === 'object' && holder !== null ? Reflect.get(holder, key) : undefined;
}

function resolvePath(path: string, folder: string, environment: Environment): string {
  if (/^file:\/\/\//i.test(path)) return decodeEscapes(path.slice(/^.{8}[a-z]:/i.test(path) ? 8 : 7));
  if (!/^~([/\\]|$)/.test(path)) return resolve(folder, path);
  if (environment.isHomeless)
    throw refuse(`${path} starts with ~, and this user has no home folder`, 'Write the path in full, or set HOME.');
  return join(environment.homeFolder, path.slice(1));
}

function defaultLibrary({ isHomeless, musicFolder }: Environment): string {
  if (!isHomeless) return join(musicFolder, 'Podcasts');
  throw refuse(
    'The config names no library, and this user has no home folder to keep one in',
    'Set `library` in the config, or set HOME.',
  );
}

function selectionOf(entry: WrittenPodcast): Selection {
  const patterns = (written: WrittenPodcast['match']) => listOf(written)?.flatMap((text) => parsePattern(text) ?? []);
  return {
    latest: entry.latest ?? undefined,
    since: parseMoment(String(entry.since)),
    until: parseMoment(String(entry.until)),
    match: patterns(entry.match),
    exclude: patterns(entry.exclude),
    seasons: listOf(entry.seasons),
    types: listOf(entry.types),
    minDurationMs: parseDuration(String(entry.minDuration)),
  };
}

function accessOf(entry: WrittenPodcast, url: string | undefined, variables: Suspect[]) {
  const parsed = url ? new URL(url) : undefined;
  const inUrl = parsed && (parsed.username || parsed.password) ? parsed : undefined;
  const login =
    entry.auth ?? (inUrl && { username: decodeEscapes(inUrl.username), password: decodeEscapes(inUrl.password) });
  const headers = Object.fromEntries(
    Object.entries(entry.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
  );
  if (login) headers.authorization ??= basicAuthorization(login.username, login.password);

  const inHeaders = Object.entries(headers).flatMap(([name, value]) =>
    isSecretName(name) ? [value, value.replace(/^.*[ =](?=.{8})/, '')] : [],
  );
  const suspects = [...(url ? secretsInUrl(url) : []), ...variables];
  const isPrivate = entry.private === true || suspects.length > 0 || Object.keys(headers).length > 0;
  const found = [
    ...suspects.filter(isWorthHiding).map(([, value]) => value),
    ...inHeaders,
    login?.password ?? '',
    ...(isPrivate && url ? suspectsInUrl(url) : []),
    ...(entry.private && url ? segmentsInUrl(url) : []),
  ];
  // A URL escapes what is in its path, and puts what is in its host in lower case.
  const spellings = (secret: string) => [
    secret,
    decodeEscapes(secret),
    encodeURIComponent(secret.toWellFormed()),
    secret.toLowerCase(),
  ];
  const secrets = [...new Set(found.filter(Boolean).flatMap(spellings))];
  return {
    private: isPrivate,
    secrets: secrets.sort((a, b) => b.length - a.length),
    credentials: parsed && { origin: parsed.origin, headers },
  };
}

/** `asWritten` is the same entry before its variables were read. */
function podcastOf(entry: WrittenPodcast, asWritten: unknown[], folder: string, environment: Environment): Podcast {
  const written = String(field(asWritten[0], 'url') ?? asWritten[0]).trim();
  const sensitive = [written, ...asWritten.flatMap((holder) => [field(holder, 'auth'), field(holder, 'headers')])];
  const variables = variablesIn(JSON.stringify(sensitive)).map(
    (name): Suspect => [name, readVariable(environment, name) ?? ''],
  );
  const url = webUrl(entry.url);
  const feedId = idOf(withoutLogin(written));
  const folderAt = (path: unknown) => (typeof path === 'string' ? resolvePath(path, folder, environment) : undefined);
  const tags = entry.tags ?? true;
  return {
    ...accessOf(entry, url, variables),
    source: feedId,
    feedId,
    written,
    feed: url ? { url: withoutLogin(url) } : { path: resolvePath(entry.url.trim(), folder, environment) },
    name: entry.name ? oneLine(entry.name).normalize('NFC') : undefined,
    userAgent: entry.userAgent ?? `Seance/${VERSION}`,
    template: entry.path ?? DEFAULT_TEMPLATE,
    selection: selectionOf(entry),
    prefer: listOf(entry.prefer) ?? [],
    prune: entry.prune ?? false,
    deleted: entry.deleted ?? 'restore',
    adopt: Boolean(entry.adopt),
    adoptFrom: folderAt(field(entry.adopt, 'from') ?? entry.adopt),
    adoptAudio: folderAt(field(entry.adopt, 'audio')),
    paused: entry.paused ?? false,
    include: new Set(listOf(entry.include)),
    skip: new Set(listOf(entry.skip)),
    fileTime: entry.fileTime ?? 'downloaded',
    tags: tags !== false,
    embedCover: typeof tags === 'boolean' ? tags : (tags.cover ?? true),
    sidecars: entry.sidecars === true ? USUAL_SIDECAR_KINDS : entry.sidecars || [],
    playlist: entry.playlist ?? false,
    afterDownload: entry.afterDownload ?? undefined,
  };
}

export function resolveConfig(
  config: WrittenConfig,
  asWritten: unknown,
  file: string,
  environment: Environment,
): Config {
  const folder = dirname(file);
  const uses = new Map<string, number>();
  const podcasts = (config.podcasts ?? []).map((entry, index) => {
    const settings = { ...config.defaults, ...(typeof entry === 'string' ? { url: entry } : entry) };
    const podcast = podcastOf(
      settings,
      [field(field(asWritten, 'podcasts'), index), field(asWritten, 'defaults')],
      folder,
      environment,
    );
    const earlier = uses.get(podcast.feedId) ?? 0;
    uses.set(podcast.feedId, earlier + 1);
    return earlier ? { ...podcast, source: idOf(podcast.feedId, String(earlier)) } : podcast;
  });
  const { retries, perHost, stallTimeout, limitRate } = config.network ?? {};
  return {
    file,
    library: config.library ? resolvePath(config.library, folder, environment) : defaultLibrary(environment),
    homeFolder: environment.homeFolder,
    cacheFolder: environment.cacheFolder,
    concurrency: config.concurrency ?? 8,
    isConcurrencySet: typeof config.concurrency === 'number',
    trashMs: config.trash === false ? 0 : (parseDuration(config.trash ?? '14d') ?? 0),
    afterSync: config.afterSync ?? undefined,
    network: {
      retries: retries ?? 5,
      perHost: perHost ?? 6,
      stallMs: Math.min(MAX_TIMER_MS, Math.ceil(parseDuration(String(stallTimeout ?? '60s')) ?? 0)),
      bytesPerSecond: parseRate(String(limitRate)) ?? 0,
    },
    podcasts,
  };
}
