import type { PodcastMemory } from '../library/memory.js';
import { hideSecrets } from '../text/safe.js';
import type { DetailsLookup, EpisodeDetails } from './details.js';
import { audioLink, episodeFileLink, outsideLink, transcriptsOf } from './links.js';
import type { Episode } from './listing.js';
import { emptyElement, escapeMarkup, htmlElement, textElement } from './markup.js';
import { mediaTypeOf } from './media-types.js';
import { safeNotes } from './notes.js';

const ITEMS_PER_PART = 20;

const OPENING = `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom" xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd" xmlns:podcast="https://podcastindex.org/namespace/1.0">
<channel>
`;

/** Links in here are relative to `base`. */
export interface Channel {
  base: string;
  secrets: readonly string[];
  title: string;
  self: string;
  cover: string | undefined;
  about: PodcastMemory;
  episodes: Episode[];
  detailsOf: DetailsLookup;
  /** For a feed of several podcasts: each one's cover, by id. Its items then name their podcast, and have no numbers. */
  covers?: ReadonlyMap<string, string | undefined>;
}

/** RFC 2822, in the publisher's own offset, so that a reader who takes the day from it gets the same day. */
function rfc2822(iso: string | undefined): string | undefined {
  const timeMs = Date.parse(iso ?? '');
  if (Number.isNaN(timeMs)) return undefined;
  const [, sign = '+', hours = '00', minutes = '00'] = /T.*([+-])(\d\d):(\d\d)$/.exec(iso ?? '') ?? [];
  const offsetMs = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  return new Date(timeMs + offsetMs).toUTCString().replace('GMT', sign + hours + minutes);
}

function headOf(channel: Channel): string {
  const { base, secrets, cover, about } = channel;
  const title = hideSecrets(channel.title, secrets);
  const link = outsideLink(about.website, secrets) ?? base;
  const image = [textElement('url', base + cover), textElement('title', title), textElement('link', link)];
  const lines = [
    textElement('title', title),
    textElement('link', link),
    htmlElement('description', safeNotes(escapeMarkup(hideSecrets(about.description || title, secrets)))),
    textElement('language', about.language),
    textElement('generator', 'Séance'),
    emptyElement('atom:link', { rel: 'self', type: 'application/rss+xml', href: base + channel.self }),
    cover && `<image>${image.join('')}</image>`,
    cover && emptyElement('itunes:image', { href: base + cover }),
    textElement('itunes:author', hideSecrets(about.author ?? '', secrets)),
    about.categories?.[0] && emptyElement('itunes:category', { text: about.categories[0] }),
    textElement('itunes:explicit', about.explicit?.toString()),
    textElement('itunes:type', about.serial ? 'serial' : 'episodic'),
    textElement('itunes:block', 'Yes'),
    textElement('podcast:locked', 'yes'),
  ];
  return `${OPENING}${lines.filter(Boolean).join('\n')}\n`;
}

function extrasOf(episode: Episode, details: EpisodeDetails, base: string): string[] {
  const extras = transcriptsOf(episode).map((name) =>
    emptyElement('podcast:transcript', {
      url: base + episodeFileLink(episode, name),
      type: mediaTypeOf(name),
      language: /^transcript\.([a-z][a-z0-9-]*)\./.exec(name)?.[1],
    }),
  );
  const isTaggedWithChapters = episode.entry.audio?.tagged?.chapters;
  if (details.chapters?.length || episode.sidecars.includes('chapters') || isTaggedWithChapters) {
    const url = base + episodeFileLink(episode, 'chapters.json');
    extras.push(emptyElement('podcast:chapters', { url, type: 'application/json+chapters' }));
  }
  return extras;
}

function numbersOf({ entry: { season, number } }: Episode): string[] {
  return [
    textElement('itunes:season', season),
    // Apple's element takes whole numbers only.
    textElement(Number.isInteger(number) ? 'itunes:episode' : 'podcast:episode', number),
  ];
}

function itemOf(episode: Episode, channel: Channel): string {
  const { base, secrets, covers } = channel;
  const { podcast, entry, audio } = episode;
  const details = channel.detailsOf(episode);
  const link = audioLink(episode);
  const cover = covers?.get(entry.podcast);
  const parts = [
    textElement('title', hideSecrets(covers ? `${podcast.name}: ${entry.title}` : entry.title, secrets)),
    // The publisher's guid may change, may be a secret, and is unknown for some episodes. Our ids are none of these.
    `<guid isPermaLink="false">${escapeMarkup(`seance:${entry.podcast}:${entry.episode}`)}</guid>`,
    textElement('pubDate', rfc2822(entry.date)),
    textElement('link', outsideLink(details.website, secrets)),
    emptyElement('enclosure', { url: base + link, length: audio.size, type: mediaTypeOf(link) }),
    htmlElement('description', safeNotes(hideSecrets(details.notes ?? '', secrets))),
    textElement('itunes:author', hideSecrets(entry.author ?? '', secrets)),
    textElement('itunes:duration', entry.seconds && Math.round(entry.seconds)),
    textElement('itunes:episodeType', entry.type),
    cover ? emptyElement('itunes:image', { href: base + cover }) : '',
    ...(covers ? [] : numbersOf(episode)),
    ...extrasOf(episode, details, base),
  ];
  return `<item>${parts.join('')}</item>\n`;
}

/** The feed's text in parts, so that a long one is never in memory whole and never holds up a stream. */
export function* formatRss(channel: Channel): Generator<string> {
  yield headOf(channel);
  for (let start = 0; start < channel.episodes.length; start += ITEMS_PER_PART) {
    const episodes = channel.episodes.slice(start, start + ITEMS_PER_PART);
    yield episodes.map((episode) => itemOf(episode, channel)).join('');
  }
  yield '</channel>\n</rss>\n';
}
