import * as z from 'zod/mini';
import { EPISODE_TYPES } from '../feed/feed.js';
import { templateProblem } from '../library/template.js';
import { LIMITS } from '../limits.js';
import { webUrl } from '../text/url.js';
import { SIDECAR_KINDS } from './config.js';
import { parseDuration, parseMoment, parsePattern, parseRate } from './units.js';

/** An optional key, with the line that editors show for it. A blank value resets it. */
function key<T extends z.ZodMiniType>(description: string, schema: T) {
  return z.nullish(schema).check(z.describe(description));
}

function oneOrMany<T extends z.ZodMiniType>(item: T, expected: string) {
  return z.union([item, z.array(item).check(z.minLength(1, 'expected at least one value'))], expected);
}

function readBy(parse: (text: string) => unknown, expected: string) {
  return z
    .union([z.string(), z.number()], expected)
    .check(z.refine((value) => parse(String(value)) !== undefined, expected));
}

function whole(least: number, most = Number.MAX_SAFE_INTEGER) {
  const expected = `expected a whole number ${most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`}`;
  return z.int(expected).check(z.gte(least, expected), z.lte(most, expected));
}

function checkedBy(problemOf: (text: string) => string | undefined, expected: string) {
  return z.string(expected).check((context) => {
    const message = problemOf(context.value);
    if (message) context.issues.push({ code: 'custom', message, input: context.value, continue: true });
  });
}

function addressProblem(address: string): string | undefined {
  if (!address.trim()) return 'expected the URL or path of a feed';
  if (/^[^:]*[?&][\w-]+=/.test(address)) return 'this looks like a URL; start it with https://';
  if (/\p{Cc}/u.test(address.trim())) return 'expected one line of plain text';
  if (!/^[a-z][\w+.-]+:/i.test(address.trim()) || /^file:\/\/\//i.test(address)) return undefined;
  return webUrl(address) ? undefined : 'expected a valid http:// or https:// URL, or a path';
}

/** An empty pattern fits every title. So does `a|`, while `(a|)b` is only an optional `a`. */
function patternProblem(written: string): string | undefined {
  const pattern = parsePattern(written);
  if (!pattern) return 'not a valid regular expression; put \\ before ( [ * + or ?';
  if (!written.trim())
    return 'an empty pattern fits every title; write a pattern and put it in quotes, or leave the key blank';
  if (written.includes('\n')) return 'a title has no line break; list the patterns, each after "- "';
  if (/^\/.+\/[gimsu]+$/.test(written)) return 'write the pattern with no slashes and flags around it; case is ignored';
  const skeleton = written.replace(/\\.|\[(\\.|[^\]\\])*\]/g, 'x');
  return /(^|\||\((\?:)?)\s*($|[|)])/.test(skeleton) && pattern.test(' ')
    ? 'an empty alternative fits every title; remove the stray |, or write \\| for the character itself'
    : undefined;
}

const flag = z.boolean('expected true or false');
const text = z.string('expected text').check(z.regex(/\S/, 'expected text'));
const headerValue = z
  .string('expected text')
  .check(z.regex(/^[\t\x20-\x7e\xa0-\xff]*$/, 'expected one line of plain Latin text'));
const address = checkedBy(addressProblem, 'expected the URL or path of a feed');
const moment = readBy(parseMoment, 'expected a date such as 2024-01-31, or an age in h, d, w or y, such as 30d');
const patterns = oneOrMany(
  checkedBy(patternProblem, 'expected text'),
  'expected a regular expression, or a list of them',
);

const EXPECTED_TRASH = 'expected an age in h, d, w or y, such as 14d, or off';
const EXPECTED_ID = 'expected the id of an episode, as `seance episodes` shows it';
const episodeId = z.string(EXPECTED_ID).check(z.regex(/^[0-9a-f]{16}$/, EXPECTED_ID));
const episodeIds = z.union([episodeId, z.array(episodeId)], EXPECTED_ID);
const command = z
  .array(z.string('expected text'), 'expected a list of arguments, such as [notify-send, Done]; no shell is used')
  .check(z.refine((argv) => Boolean(argv[0]), 'expected a command'));

const settings = {
  path: key(
    'Where an episode goes in the library, without its extension.',
    checkedBy(templateProblem, 'expected a template in quotes, such as "{podcast}/{date} {title}"'),
  ),
  latest: key('Keep only this many of the newest episodes.', whole(0)),
  since: key('Only episodes from this date or age on.', moment),
  until: key('Only episodes up to this date or age.', moment),
  match: key('Only episodes whose title matches.', patterns),
  exclude: key('No episodes whose title matches.', patterns),
  seasons: key('Only these seasons.', oneOrMany(whole(0), 'expected a season number, or a list of them')),
  types: key(
    'Only these episode types.',
    oneOrMany(
      z.enum(EPISODE_TYPES, 'expected full, trailer or bonus'),
      'expected full, trailer or bonus, or a list of them',
    ),
  ),
  minDuration: key('No episodes shorter than this.', readBy(parseDuration, 'expected a duration such as 5m')),
  prefer: key(
    'Which enclosure to take when an episode has several.',
    oneOrMany(text, 'expected an extension or MIME type, or a list of them'),
  ),
  prune: key('Remove unaltered episodes that the selection no longer wants.', flag),
  deleted: key(
    'What to do about an episode that you deleted.',
    z.enum(['restore', 'skip'], 'expected restore or skip'),
  ),
  adopt: key(
    "Take over files that another tool downloaded: true, or that tool's folder.",
    z.union(
      [flag, text, z.strictObject({ from: text, audio: text })],
      'expected true, false, a folder, or { from, audio }',
    ),
  ),
  paused: key('Send no request and prune nothing; the files are still looked after.', flag),
  fileTime: key(
    "What a new file's modification time is.",
    z.enum(['downloaded', 'published'], 'expected downloaded or published'),
  ),
  private: key("Keep this feed's URLs and notes out of plans and messages.", flag),
  auth: key(
    "A login for the feed's own origin.",
    z.strictObject({ username: text, password: z.string('expected a password') }, 'expected username and password'),
  ),
  headers: key(
    "Request headers for the feed's own origin.",
    z.record(
      z
        .string()
        .check(
          z.regex(
            /^(?!(connection|content-length|transfer-encoding|upgrade|keep-alive|expect|range)$)[\w!#$%&'*+.^`|~-]+$/i,
            'this is no header name, or one that Séance sets itself',
          ),
        ),
      headerValue,
      'expected header names, each with a value',
    ),
  ),
  userAgent: key('The User-Agent header.', headerValue),
  tags: key(
    "false keeps the publisher's exact bytes.",
    z.union(
      [flag, z.strictObject({ cover: key('Embed cover art.', flag) })],
      'expected true, false or { cover: false }',
    ),
  ),
  sidecars: key(
    'Files to keep beside the audio; true for the usual ones.',
    z.union(
      [flag, z.array(z.enum(SIDECAR_KINDS, `expected one of ${SIDECAR_KINDS.join(', ')}`))],
      `expected true, false or a list from ${SIDECAR_KINDS.join(', ')}`,
    ),
  ),
  playlist: key('Keep an .m3u8 playlist of the podcast.', flag),
  afterDownload: key('A command to run after each download, as a list of arguments.', command),
};

const podcast = z.strictObject({
  url: address,
  name: key("The podcast's name. Default: the feed's title when first synced.", text),
  ...settings,
  include: key('Episodes that are wanted whatever the selection says, by id.', episodeIds),
  skip: key('Episodes that are never fetched, by id.', episodeIds),
});

const network = z.strictObject(
  {
    retries: key('Retries in a row with no progress. Default: 5.', whole(0, 1000)),
    perHost: key('Connections to one host at once. Default: 6.', whole(1, LIMITS.concurrency)),
    stallTimeout: key(
      'Give up on a connection that delivers nothing for this long. Default: 60s.',
      readBy(
        (written) => written === 'never' || parseDuration(written) || undefined,
        'expected a duration such as 60s, or never',
      ),
    ),
    limitRate: key(
      'Bytes per second across all downloads. Default: none.',
      readBy((written) => written === 'none' || parseRate(written), 'expected a rate such as 500kB or 2MB, or none'),
    ),
  },
  'expected retries, perHost, stallTimeout or limitRate',
);

export const configSchema = z.strictObject(
  {
    library: key(
      'The folder that holds the podcasts. Default: Podcasts in your music folder.',
      text.check(z.regex(/^(?!\w+:\/\/[^/])[^\0\n]*$/, 'expected the path of a folder')),
    ),
    concurrency: key('How many jobs run at once. Default: 8.', whole(1, LIMITS.concurrency)),
    trash: key(
      'How long pruned and replaced files can be taken back. Default: 14d.',
      z.union(
        [z.literal(false), z.string().check(z.regex(/^(off|\d+(\.\d+)?\s*[hdwyHDWY])$/, EXPECTED_TRASH))],
        EXPECTED_TRASH,
      ),
    ),
    afterSync: key('A command to run once after each run, as a list of arguments.', command),
    network: key('Retries, stalls and the rate limit.', network),
    defaults: key('Settings for every podcast.', z.strictObject(settings, 'expected settings, such as `latest: 10`')),
    podcasts: z.nullable(
      z.array(
        z.union([address, podcast], 'expected a feed URL, or `url:` with settings'),
        'expected a list of feeds, each on a line that starts with "- "',
      ),
    ),
  },
  'expected settings, with a `podcasts:` list among them',
);

export type WrittenConfig = z.infer<typeof configSchema>;
export type WrittenPodcast = z.infer<typeof podcast>;

/** The keys allowed in each mapping, by the key that holds it. */
export const KEYS: Record<string, string[]> = {
  '': Object.keys(configSchema.shape),
  network: Object.keys(network.shape),
  defaults: Object.keys(settings),
  podcasts: Object.keys(podcast.shape),
  auth: ['username', 'password'],
  tags: ['cover'],
  adopt: ['from', 'audio'],
};
