import type { Podcast } from '../config/config.js';
import { hasEpisodes } from '../config/histories.js';
import { displayUrl } from '../failure/explain.js';
import type { Feed } from '../feed/feed.js';
import type { PodcastEntry } from '../library/ledger.js';
import { fold, safeName } from '../library/names.js';
import { idOf } from '../text/hash.js';
import { clip, hideSecrets, oneLine } from '../text/safe.js';
import type { Scene, Show } from './draft.js';
import { historyByContent } from './history.js';
import { rememberedByTags } from './lost-history.js';

/** Short enough that a suffix survives the cut to a folder name's length. */
const MAX_SUFFIXED_CHARS = 70;

export interface Reading {
  podcast: Podcast;
  feed: Feed | undefined;
  error: string | undefined;
  warnings: string[];
}

/** What to call a podcast before its feed has been read. */
export function labelOf(podcast: Podcast, history: PodcastEntry | undefined): string {
  return (
    podcast.name ??
    history?.firstName ??
    oneLine(
      'url' in podcast.feed ? displayUrl(podcast.feed.url, podcast) : (podcast.written.split(/[/\\]/).at(-1) ?? ''),
    )
  );
}

/** Gives each podcast its id and name. Nothing is returned while evidence is lacking. */
export function settleShows(
  readings: Reading[],
  everyPodcast: Podcast[],
  histories: ReadonlyMap<Podcast, PodcastEntry>,
  scene: Scene,
): Show[] | undefined {
  const { ledger, disk } = scene;
  const claimed = new Set(histories.values());
  const remembered = [...ledger.podcasts.values()].filter((entry) => hasEpisodes(ledger, entry));
  const orphans = new Set(remembered.filter((entry) => !claimed.has(entry)));
  const takenNames = new Set([...remembered, ...everyPodcast].map(({ name }) => fold(safeName(name ?? ''))));

  const found = readings.map((reading) => {
    const { podcast, feed } = reading;
    const known = histories.get(podcast);
    const history = hasEpisodes(ledger, known) ? known : feed && historyByContent(podcast, feed, orphans, scene);
    if (history) orphans.delete(history);
    return { ...reading, known, history, id: (history ?? known)?.podcast ?? podcast.source };
  });
  const byTags = rememberedByTags(
    found.filter(({ history, feed }) => !history && feed),
    scene,
  );
  const takenIds = new Set(Array.from(byTags.values(), ({ id }) => id));

  const shows = found.map((each): Show => {
    const { known, history, ...reading } = each;
    const { podcast, feed } = reading;
    const tagged = byTags.get(each);
    let { id } = tagged ?? each;
    // A podcast that moved keeps the id that its old address gave it.
    while (!history && !tagged && (takenIds.has(id) || (id !== known?.podcast && ledger.podcasts.has(id))))
      id = idOf(id, 'again');

    let firstName = history?.firstName ?? (podcast.name ? undefined : tagged?.album && oneLine(tagged.album));
    if (!firstName && feed) {
      const title = hideSecrets(feed.title, podcast.secrets);
      const isTaken = !podcast.name && takenNames.has(fold(safeName(title)));
      firstName = isTaken ? `${clip(title, MAX_SUFFIXED_CHARS)} [${id.slice(0, 6)}]` : title;
    }
    const name = podcast.name ?? firstName ?? labelOf(podcast, known);
    takenNames.add(fold(safeName(name)));
    return { ...reading, id, name, firstName, layout: idOf(podcast.template, name).slice(0, 8) };
  });
  return disk.isLacking ? undefined : shows;
}
