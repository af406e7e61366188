import { plainText } from '../feed/html.js';
import { sum } from '../text/quantity.js';
import { clip, hideSecrets, oneLine } from '../text/safe.js';
import type { EpisodeDetails } from './details.js';
import { coverLinkOf } from './feeds.js';
import { audioLink, episodeFileLink, feedLink, NEWEST_LINK, OPML_LINK, outsideLink, transcriptsOf } from './links.js';
import { type Episode, type Listing, newestFirst } from './listing.js';
import { mediaTypeOf } from './media-types.js';
import { safeNotes } from './notes.js';
import type { EpisodeData, EpisodeList, EpisodeRow, LibraryData, PodcastData } from './page/data.js';
import { search } from './search.js';
import type { Visit } from './visit.js';

const EPISODES_PER_LIST = 40;
const SUMMARY_CHARS = 240;
const NOTES_CHARS_FOR_SUMMARY = 4000;

async function podcastData(visit: Visit, listing: Listing, paused: boolean): Promise<PodcastData> {
  const { podcast, episodes } = listing;
  const about = await visit.details.ofPodcast(listing);
  const hidden = (text: string | undefined) => text && hideSecrets(text, visit.secrets);
  return {
    id: podcast.podcast,
    title: hideSecrets(podcast.name, visit.secrets),
    author: hidden(about.author),
    description: hidden(about.description),
    cover: await coverLinkOf(visit, listing),
    feed: feedLink(podcast),
    episodes: episodes.length,
    bytes: sum(episodes, ({ audio }) => audio.size),
    newest: episodes[0]?.entry.date?.slice(0, 10),
    serial: about.serial === true,
    left: podcast.left === true,
    paused,
    error: podcast.left || paused ? undefined : hidden(podcast.error),
  };
}

/** A podcast with no episodes is shown only if it has an error, which may be why. */
export async function sendLibrary(visit: Visit): Promise<void> {
  const podcasts: PodcastData[] = [];
  const paused = visit.settings.pausedIds(visit.snapshot.ledger);
  for (const listing of await visit.snapshot.listings()) {
    const data = await podcastData(visit, listing, paused.has(listing.podcast.podcast));
    if (data.episodes > 0 || data.error) podcasts.push(data);
  }
  await visit.reply.json({
    base: visit.base,
    opml: OPML_LINK,
    newestFeed: NEWEST_LINK,
    podcasts,
  } satisfies LibraryData);
}

function rowOf(episode: Episode, { notes = '' }: EpisodeDetails, secrets: readonly string[]): EpisodeRow {
  const { podcast, episode: id, title, date, seconds, season, number } = episode.entry;
  const start = hideSecrets(notes, secrets)
    .slice(0, NOTES_CHARS_FOR_SUMMARY)
    .replace(/<[a-z][^<>]*$/i, '');
  const summary = oneLine(plainText(start).replace(/\n+- /g, ' · '));
  const audio = audioLink(episode);
  return {
    id,
    podcast,
    title: hideSecrets(title, secrets),
    day: date?.slice(0, 10),
    seconds,
    season,
    number,
    dropped: episode.entry.dropped === true,
    summary: clip(hideSecrets(summary, secrets), SUMMARY_CHARS),
    audio,
    type: mediaTypeOf(audio),
    bytes: episode.audio.size,
    more: episodeFileLink(episode, 'episode.json'),
  };
}

async function chosenEpisodes(visit: Visit): Promise<Episode[]> {
  const { query, snapshot } = visit;
  const [podcastId, words] = [query.get('podcast'), query.get('search')?.trim()];
  const listings = (await snapshot.listings()).filter(({ podcast }) => !podcastId || podcast.podcast === podcastId);
  const order = query.get('order') === 'oldest' ? (a: Episode, b: Episode) => newestFirst(b, a) : newestFirst;
  if (!words) return listings.flatMap(({ episodes }) => episodes).sort(order);
  const { byName, byNotes } = await search(visit, listings, words);
  return [...byName.sort(order), ...byNotes.sort(order)];
}

/** One stretch of a list. The query may have `podcast`, `search`, `order` and `from`. */
export async function sendEpisodes(visit: Visit): Promise<void> {
  const { reply, query, details, secrets } = visit;
  const all = await chosenEpisodes(visit);
  const from = Math.max(0, Number(query.get('from')) || 0);
  const listed = all.slice(from, from + EPISODES_PER_LIST);
  const detailsOf = await details.ofEpisodes(listed, EPISODES_PER_LIST);
  const episodes = listed.map((episode) => rowOf(episode, detailsOf(episode), secrets));
  await reply.json({ total: all.length, episodes } satisfies EpisodeList);
}

export async function sendEpisode({ reply, details, secrets }: Visit, episode: Episode): Promise<void> {
  const detailsOf = await details.ofEpisodes([episode], 1);
  const { notes = '', website } = detailsOf(episode);
  const chapters = await details.chaptersOf(episode);
  await reply.json({
    notes: safeNotes(hideSecrets(notes, secrets)),
    website: outsideLink(website, secrets),
    chapters: chapters.map(({ startMs, title }) => ({ seconds: startMs / 1000, title: hideSecrets(title, secrets) })),
    transcripts: transcriptsOf(episode).map((name) => ({ name, link: episodeFileLink(episode, name) })),
  } satisfies EpisodeData);
}
