import type { PodcastEntry } from '../library/ledger.js';
import { nameOf } from '../library/names.js';
import { hideSecrets } from '../text/safe.js';
import { audioLink, transcriptsOf } from './links.js';
import type { Episode } from './listing.js';
import { Locator, stampOf } from './locate.js';
import { mediaTypeOf } from './media-types.js';
import type { Visit } from './visit.js';

/** Apps such as gPodder name their copy by this header, or else by the link, which is only an id. */
export function sendAudio({ reply, secrets }: Visit, episode: Episode): void {
  // gPodder reads the name as a URL, and would lose the extension after one of these.
  const name = hideSecrets(nameOf(episode.entry.audio?.path ?? ''), secrets).replace(/[;#?%]/g, '_');
  const escaped = encodeURIComponent(name.toWellFormed()).replace(
    /['()]/g,
    (char) => `%${char.charCodeAt(0).toString(16)}`,
  );
  reply.setHeaders({ 'Content-Disposition': `inline; filename*=UTF-8''${escaped}` });
  reply.file(episode.audio, mediaTypeOf(audioLink(episode)));
}

export async function sendCover({ reply, snapshot, details }: Visit, podcast: PodcastEntry): Promise<void> {
  const cover = await details.coverOf(await snapshot.listing(podcast));
  if (!cover) return reply.status(404);
  const type = mediaTypeOf(`.${cover.extension}`);
  if ('file' in cover) return reply.file(cover.file, type);
  const { episode } = cover;
  await reply.bytes(type, stampOf(episode.audio.path), async () => (await details.embeddedIn(episode)).cover?.bytes);
}

/** Written anew, since the publisher's file has the addresses of pictures, and a private one may have tokens in them. */
export async function sendChapters({ reply, details, secrets }: Visit, episode: Episode): Promise<void> {
  const chapters = (await details.chaptersOf(episode)).map(({ startMs, title }) => ({
    startTime: startMs / 1000,
    title: hideSecrets(title, secrets),
  }));
  await reply.shortText('application/json+chapters', JSON.stringify({ version: '1.2.0', chapters }));
}

export function sendTranscript({ reply, snapshot }: Visit, episode: Episode, name: string): void {
  const record = transcriptsOf(episode).includes(name) ? episode.entry.sidecars?.[name] : undefined;
  const file = new Locator(snapshot.library).locate(record);
  if (file) reply.file(file, mediaTypeOf(name));
  else reply.status(404);
}
