import { stemOf } from '../library/names.js';
import { sendNewestFeed, sendOpml, sendPodcastFeed } from './feeds.js';
import { sendAudio, sendChapters, sendCover, sendTranscript } from './files.js';
import { NEWEST_LINK, OPML_LINK } from './links.js';
import { sendEpisode, sendEpisodes, sendLibrary } from './page-data.js';
import type { Visit } from './visit.js';

// No part of a request is ever used as a path on disk: it names an entry of the ledger, or nothing.

const AT_THE_TOP = new Map([
  [OPML_LINK, sendOpml],
  [NEWEST_LINK, sendNewestFeed],
  ['library.json', sendLibrary],
  ['episodes.json', sendEpisodes],
]);

async function routePodcast(visit: Visit, podcastId: string, name: string, file: string | undefined): Promise<void> {
  const { snapshot, reply } = visit;
  const podcast = snapshot.ledger.podcasts.get(podcastId);
  if (!podcast) return reply.status(404);
  if (file === undefined && name === 'feed.xml') return sendPodcastFeed(visit, podcast);
  // The extension is for apps. Any will do, so that a link outlasts a file that is replaced by another format.
  if (file === undefined && stemOf(name) === 'cover') return sendCover(visit, podcast);
  const episode = snapshot.episode(podcastId, file === undefined ? stemOf(name) : name);
  if (!episode) return reply.status(404);
  if (file === undefined) return sendAudio(visit, episode);
  if (file === 'chapters.json') return sendChapters(visit, episode);
  if (file === 'episode.json') return sendEpisode(visit, episode);
  return sendTranscript(visit, episode, file);
}

/** `names` are the parts of the path after the secret. */
export async function route(visit: Visit, names: string[]): Promise<void> {
  const [first = '', podcastId, name, file] = names;
  const handler = names.length === 1 && AT_THE_TOP.get(first);
  if (handler) return handler(visit);
  if (first === 'podcasts' && podcastId && name && names.length <= 4) return routePodcast(visit, podcastId, name, file);
  visit.reply.status(404);
}
