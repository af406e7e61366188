import { groupBy } from '../../collections.js';
import type { Podcast } from '../../config/config.js';
import { hiderOf } from '../../config/hiding.js';
import { type Claims, hasEpisodes, hasSameLayout, layoutOf } from '../../config/histories.js';
import { displayUrl } from '../../failure/explain.js';
import type { PodcastEntry } from '../../library/ledger.js';
import { fold, safeName } from '../../library/names.js';
import { idOf } from '../../text/hash.js';
import { clip, oneLine } from '../../text/safe.js';
import type { LibraryInput, Reading, Settled } from '../input.js';
import { rememberedByTags } from './by-tags.js';
import {
  isSameEntry,
  REFUSAL_OF_CONTEST,
  refusalOfHandover,
  settleContest,
  threatens,
  wantsAllOf,
} from './handover.js';
import { hasItsTitle, isStillItsFeed, kinshipOf, Orphans } from './kinship.js';

/** Short enough that a suffix survives the cut to a folder name's length. */
const MAX_SUFFIXED_CHARS = 70;

/** A podcast with the history that it continues, if any. */
interface Traced extends Reading {
  /** One with episodes. */
  history?: PodcastEntry | undefined;
  /** The id that it has, or would get from its address. */
  id: string;
  /** The ledger knows it under that id, though with no episodes. */
  isKnown?: boolean;
  refusal?: string | undefined;
}

/** What to call a podcast before its feed has been read. */
export function labelOf(podcast: Podcast, history: PodcastEntry | undefined): string {
  const address = 'url' in podcast.feed ? displayUrl(podcast.feed.url, podcast) : podcast.written.split(/[/\\]/).at(-1);
  return podcast.name ?? history?.firstName ?? oneLine(address ?? '');
}

/** The claims that hold once the feeds are known: a variable may lead to another podcast than it did. */
function confirmed({ sure, contested }: Claims, readings: Reading[], input: LibraryInput): Claims {
  const claims = { sure: new Map(sure), contested: new Map(contested) };
  for (const reading of readings.filter(({ podcast }) => podcast.written.includes('${'))) {
    const { podcast } = reading;
    const holds = (history: PodcastEntry) =>
      !hasEpisodes(input.ledger, history) || isStillItsFeed(reading, history, input);
    const [history, rivals] = [sure.get(podcast), contested.get(podcast)];
    if (history && !holds(history)) claims.sure.delete(podcast);
    if (rivals) claims.contested.set(podcast, rivals.filter(holds));
  }
  return claims;
}

function byContent(reading: Reading, orphans: Orphans, input: LibraryInput): PodcastEntry | undefined {
  const { podcast } = reading;
  const scored = orphans.likeliestFor(reading).flatMap((history) => {
    const kinship = kinshipOf(reading, history, input);
    // Under another title it has a folder of its own, and need not touch the archive.
    if (kinship === 0 || (threatens(reading, history, input) && !hasItsTitle(reading, history))) return [];
    // Entries that shared one feed may have moved together.
    const fit =
      2 * Number(hasSameLayout(podcast, history, input.ledger)) + Number(wantsAllOf({ podcast }, history, input));
    return { history, kinship, fit };
  });
  return scored.sort((a, b) => b.fit - a.fit || b.kinship - a.kinship)[0]?.history;
}

function trace(readings: Reading[], given: Claims, input: LibraryInput): Traced[] {
  const { ledger, others } = input;
  const { sure, contested } = confirmed(given, readings, input);
  const claimed = new Map([...sure, ...settleContest(contested, input)]);
  const taken = new Set(claimed.values());
  const rivalsOf = (podcast: Podcast) =>
    claimed.has(podcast) ? [] : (contested.get(podcast)?.filter((history) => !taken.has(history)) ?? []);
  const disputed = new Set([...contested.keys()].flatMap(rivalsOf));
  const filled = [...ledger.podcasts.values()].filter((history) => hasEpisodes(ledger, history));
  const isFree = (history: PodcastEntry) =>
    !taken.has(history) && !disputed.has(history) && !others.has(history.podcast);
  const orphans = new Orphans(new Set(filled.filter(isFree)), ledger);
  const byFeed = groupBy(filled, ({ feed }) => feed);

  return readings.map((reading): Traced => {
    const { podcast } = reading;
    if (rivalsOf(podcast).length > 0) return { ...reading, id: podcast.source, refusal: REFUSAL_OF_CONTEST };
    const known = claimed.get(podcast);
    const history = hasEpisodes(ledger, known) ? known : byContent(reading, orphans, input);
    if (!history)
      return { ...reading, id: claimed.get(podcast)?.podcast ?? podcast.source, isKnown: claimed.has(podcast) };
    orphans.histories.delete(history);
    const isOnlyOne = byFeed.get(history.feed)?.length === 1;
    const isDoubtful = !isSameEntry(podcast, history, isOnlyOne, input) && history.feed !== '';
    const refusal = isDoubtful && threatens(reading, history, input) ? refusalOfHandover(history) : undefined;
    return { ...reading, history, id: history.podcast, refusal };
  });
}

/** The name that gave a history its paths, where its own line of the ledger was lost. */
function nameByLayout({ podcast, history }: Traced, { ledger }: LibraryInput): string | undefined {
  const audio = [...ledger.episodesOf(history?.podcast ?? '').values()].find((entry) => entry.audio)?.audio;
  return audio?.path.split('/').find((name) => layoutOf(podcast, name) === audio.layout);
}

/** Gives each podcast its history, its id and its name. */
export function settlePodcasts(
  readings: Reading[],
  everyPodcast: Podcast[],
  claims: Claims,
  input: LibraryInput,
): Settled[] {
  const { ledger } = input;
  const traced = trace(readings, claims, input);
  const byTags = rememberedByTags(
    traced.filter(({ history, feed, refusal }) => !history && feed && !refusal),
    input,
  );
  const takenIds = new Set(Array.from(byTags.values(), ({ id }) => id));
  const remembered = [...ledger.podcasts.values()].filter((history) => hasEpisodes(ledger, history));
  const takenNames = new Set([...remembered, ...everyPodcast].map(({ name }) => fold(safeName(name ?? ''))));

  return traced.map((each): Settled => {
    const { history, isKnown, ...reading } = each;
    const { podcast, feed } = reading;
    const tagged = byTags.get(each);
    let { id } = tagged ?? each;
    // A podcast that moved keeps the id that its old address gave it.
    const isTaken = () => takenIds.has(id) || (ledger.podcasts.has(id) && !(isKnown && id === each.id));
    while (!history && !tagged && isTaken()) id = idOf(id, 'again');
    takenIds.add(id);

    const formerName = history ? nameByLayout(each, input) : tagged?.album && oneLine(tagged.album);
    let firstName = history?.firstName ?? (podcast.name ? undefined : formerName);
    if (!firstName && feed) {
      const title = hiderOf(podcast, feed)(feed.title);
      const isNameTaken = !podcast.name && takenNames.has(fold(safeName(title)));
      firstName = isNameTaken ? `${clip(title, MAX_SUFFIXED_CHARS)} [${id.slice(0, 6)}]` : title;
    }
    const name = podcast.name ?? firstName ?? labelOf(podcast, ledger.podcasts.get(id));
    takenNames.add(fold(safeName(name)));
    return { ...reading, id, name, firstName, layout: layoutOf(podcast, name) };
  });
}
