import { formatOpml } from '../feed/opml.js';
import type { PodcastEntry } from '../library/ledger.js';
import { hideSecrets } from '../text/safe.js';
import { coverLink, feedLink, NEWEST_LINK } from './links.js';
import { type Listing, newestFirst } from './listing.js';
import { type Channel, formatRss } from './rss.js';
import type { Visit } from './visit.js';

const NEWEST_EPISODES = 100;
/** How many episodes that the memory lacks have their notes read from their files, for one feed. */
const FILES_READ_PER_FEED = 100;

export async function coverLinkOf({ details }: Visit, listing: Listing): Promise<string | undefined> {
  const cover = await details.coverOf(listing);
  return cover && coverLink(listing.podcast, cover.extension);
}

function sendFeed(
  { reply, base, secrets, details }: Visit,
  sources: Listing[],
  channel: Omit<Channel, 'base' | 'secrets' | 'detailsOf'>,
): Promise<void> {
  const versions = sources.map(({ podcast, version }) => version + details.stamp(podcast));
  return reply.text({
    type: 'application/rss+xml',
    version: JSON.stringify([base, secrets.length, versions, channel.cover, [...(channel.covers ?? [])]]),
    parts: async () =>
      formatRss({
        ...channel,
        base,
        secrets,
        detailsOf: await details.ofEpisodes(channel.episodes, FILES_READ_PER_FEED),
      }),
  });
}

export async function sendPodcastFeed(visit: Visit, podcast: PodcastEntry): Promise<void> {
  const listing = await visit.snapshot.listing(podcast);
  await sendFeed(visit, [listing], {
    title: podcast.name,
    self: feedLink(podcast),
    cover: await coverLinkOf(visit, listing),
    about: await visit.details.ofPodcast(listing),
    episodes: listing.episodes,
  });
}

export async function sendNewestFeed(visit: Visit): Promise<void> {
  const listings = await visit.snapshot.listings();
  const candidates = listings.flatMap(({ episodes }) => episodes.slice(0, NEWEST_EPISODES));
  const episodes = candidates.sort(newestFirst).slice(0, NEWEST_EPISODES);
  const sources = listings.filter(({ podcast }) => episodes.some((episode) => episode.podcast === podcast));
  const covers = new Map<string, string | undefined>();
  for (const listing of sources) covers.set(listing.podcast.podcast, await coverLinkOf(visit, listing));
  await sendFeed(visit, sources, {
    title: 'Séance: newest episodes',
    self: NEWEST_LINK,
    cover: undefined,
    about: { description: 'The newest episodes of every podcast in the library.' },
    episodes,
    covers,
  });
}

/** The feed of the newest is left out, or an app that imports the list would get each new episode twice. */
export async function sendOpml({ reply, base, snapshot, secrets }: Visit): Promise<void> {
  const subscriptions = (await snapshot.listings())
    .filter(({ episodes }) => episodes.length > 0)
    .map(({ podcast }) => ({ url: base + feedLink(podcast), title: hideSecrets(podcast.name, secrets) }));
  await reply.shortText('text/x-opml', formatOpml(subscriptions));
}
