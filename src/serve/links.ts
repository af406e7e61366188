import type { PodcastEntry } from '../library/ledger.js';
import { extensionOf } from '../media/formats.js';
import { hideSecrets } from '../text/safe.js';
import { webUrl } from '../text/url.js';
import type { Episode } from './listing.js';

// Links are relative to the secret address. They are made of ids, so they are ASCII and outlast a move or a new title.

export const OPML_LINK = 'feeds.opml';
export const NEWEST_LINK = 'newest.xml';

const folderOf = (podcastId: string) => `podcasts/${encodeURIComponent(podcastId)}`;
const stemOf = ({ entry }: Episode) => `${folderOf(entry.podcast)}/${encodeURIComponent(entry.episode)}`;

export function feedLink({ podcast }: PodcastEntry): string {
  return `${folderOf(podcast)}/feed.xml`;
}

export function coverLink({ podcast }: PodcastEntry, extension: string): string {
  return `${folderOf(podcast)}/cover.${encodeURIComponent(extension)}`;
}

export function audioLink(episode: Episode): string {
  return `${stemOf(episode)}.${encodeURIComponent(extensionOf(episode.entry.audio?.path ?? '') || 'bin')}`;
}

export function episodeFileLink(episode: Episode, name: string): string {
  return `${stemOf(episode)}/${encodeURIComponent(name)}`;
}

/** The ledger's names for an episode's transcripts, such as `transcript.vtt` and `transcript.de.vtt`. */
export function transcriptsOf({ sidecars }: Episode): string[] {
  return sidecars.filter((file) => file.startsWith('transcript.'));
}

/** A publisher's link, if it is to a web page and holds no secret. */
export function outsideLink(address: string | undefined, secrets: readonly string[]): string | undefined {
  return address && hideSecrets(address, secrets) === address ? webUrl(address) : undefined;
}
