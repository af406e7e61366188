import { join, resolve } from 'node:path';
import { groupBy } from '../../collections.js';
import { refuse } from '../../failure/failure.js';
import { unicodeFormOf } from '../../text/unicode.js';
import { webUrl } from '../../text/url.js';
import { exists, readWhole } from '../../world/files.js';
import type { Job } from '../../world/job.js';
import { exactly, type Subscription, type ToolRecords } from './tool.js';
import { UrlLog } from './url-log.js';

export const PODGET_CONFIG = 'podgetrc';
export const PODGET_LIST = 'serverlist';

const MAX_FILE_BYTES = 64 << 20;
const OPTION = /^(USER:|PASS:|OPT_|ATOM_FILTER_)/;
const SHELL_WORD_PART = /'([^']*)'|"((?:\\.|[^"\\])*)"|((?:\\.|[^\s'"\\;])+)/gy;

type Settings = ReadonlyMap<string, string>;

function* linesOf(path: string): Job<string[]> {
  if (!(yield* exists(path))) return [];
  const bytes = yield* readWhole(path, MAX_FILE_BYTES, path);
  const lines = new TextDecoder(unicodeFormOf(bytes)).decode(bytes).split('\n');
  return lines.map((line) => line.trim()).filter(Boolean);
}

/** The value of a shell assignment, with quotes, `~` and the variables set so far read as bash reads them. */
function shellValue(written: string, known: Settings): string {
  const expand = (text: string) =>
    text.replace(
      /\\(.)|\$(?:\{(\w+)\}|(\w+))/g,
      (whole, escaped?: string, braced?: string, bare?: string) => escaped ?? known.get(braced ?? bare ?? '') ?? whole,
    );
  const parts = written.replace(/^~(?=\/|$)/, () => '$HOME').matchAll(SHELL_WORD_PART);
  return Array.from(parts, ([, literal, quoted, bare]) => literal ?? expand(quoted ?? bare ?? '')).join('');
}

/** podgetrc is a shell script. It is never run: only its plain assignments are read. */
function* readSettings(folder: string, homeFolder: string): Job<Settings> {
  const settings = new Map([['HOME', homeFolder]]);
  for (const line of yield* linesOf(join(folder, PODGET_CONFIG))) {
    const [, name, value = ''] = /^(?:export\s+)?([A-Z_]\w*)=(.*)/.exec(line) ?? [];
    if (name) settings.set(name, shellValue(value, settings));
  }
  return settings;
}

function libraryOf(settings: Settings, homeFolder: string): string {
  return resolve(homeFolder, settings.get('DIR_LIBRARY') || 'POD');
}

export function* podgetLibrary(folder: string, homeFolder: string): Job<string> {
  return libraryOf(yield* readSettings(folder, homeFolder), homeFolder);
}

/** A line of the server list: `URL CATEGORY NAME`, with options anywhere after the URL. */
function readLine(line: string) {
  const [address = '', ...words] = line.replace(/^#\s*/, '').split(/\s+/);
  const option = (prefix: string) => words.find((word) => word.startsWith(prefix))?.slice(prefix.length);
  const [category = '', ...nameWords] = words.map((word) => (OPTION.test(word) ? '' : word));
  const name = nameWords.filter(Boolean).join(' ');
  const folder = [category, name].filter((part) => part && part !== '.' && part !== 'No_Category').join('/');
  const username = option('USER:');
  return {
    url: webUrl(address),
    folder,
    name,
    login: username ? { username, password: option('PASS:') ?? '' } : undefined,
    isCommentedOut: line.startsWith('#'),
  };
}

function foldersLike(folder: string): RegExp {
  const pattern = exactly(folder.normalize('NFC'))
    .replaceAll(' ', '\\s+')
    .replace(/%(YY|MM|DD)%/g, '\\d+');
  return new RegExp(`^${pattern}$`);
}

/** podget logs a URL as the feed spells it, with XML's escapes. */
function* urlsIn(path: string): Job<string[]> {
  return (yield* linesOf(path)).flatMap((line) => webUrl(line.replace(/&(amp|#0*38|#x26);/g, '&')) ?? []);
}

export function* readPodget(folder: string, homeFolder: string): Job<ToolRecords> {
  const settings = yield* readSettings(folder, homeFolder);
  const list = join(folder, settings.get('CONFIG_SERVERLIST') || PODGET_LIST);
  if (!(yield* exists(list))) {
    throw refuse(`podget's server list, ${list}, does not exist`, `Check CONFIG_SERVERLIST in ${PODGET_CONFIG}.`);
  }
  const lines = [...(yield* linesOf(list)), ...(yield* linesOf(`${list}.utf16`))].map(readLine);
  // A podcast that was commented out may still have files in a folder.
  const byFolder = groupBy(
    lines.filter(({ url }) => url),
    (line) => line.folder,
  );
  const subscriptions: Subscription[] = [];
  const unusable: string[] = [];
  for (const { url, folder: place, name, login, isCommentedOut } of lines) {
    if (isCommentedOut) continue;
    const sharesFolders = byFolder.get(place)?.length !== 1;
    if (url) subscriptions.push({ url, label: name || undefined, login, folders: foldersLike(place), sharesFolders });
    else unusable.push(`a line of ${list}`);
  }

  const logs = resolve(homeFolder, settings.get('DIR_LOG') || join(libraryOf(settings, homeFolder), '.LOG'));
  const finished = yield* urlsIn(join(logs, settings.get('LOG_COMPLETE') || 'done'));
  const failed = yield* urlsIn(join(logs, settings.get('LOG_FAIL') || 'errors'));
  const log = new UrlLog(finished, failed, {
    appendsOnClash: /(^|\s)(-c|--continue)(\s|$)/.test(settings.get('WGET_BASEOPTS') ?? '-c'),
    prefixesFolder: Number(settings.get('FILENAME_FORMATFIX4')) > 0,
    suffix: settings.get('FILENAME_SUFFIX'),
  });
  return { subscriptions, unusable, log };
}
