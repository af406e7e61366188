import type { Podcast } from '../config/config.js';
import { chooseEnclosure } from '../feed/enclosures.js';
import type { Item, ItemDetails, ParsedFeed } from '../feed/feed.js';
import { plainText } from '../feed/html.js';
import { factsOf } from '../library/ledger.js';
import { LIMITS } from '../limits.js';
import type { EpisodePlan, PodcastPlan, Step, StepOf } from '../plan/plan.js';
import { clip, hideSecrets } from '../text/safe.js';
import { identify } from './identity.js';
import { transcriptFiles } from './sidecars.js';

/** Markup and white space shrink, but hardly by more than this. */
const NOTES_CHARS_FOR_DESCRIPTION = LIMITS.descriptionChars * 32;

interface Source {
  podcast: Podcast;
  plan: PodcastPlan;
  episode: EpisodePlan;
  item: Item;
  details: ItemDetails;
  showImage: string | undefined;
}

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

function descriptionOf({ details, podcast }: Source): string | undefined {
  const text = hideSecrets(
    plainText(details.notes?.slice(0, NOTES_CHARS_FOR_DESCRIPTION).replace(/<[a-z][^<>]*$/i, '') ?? ''),
    podcast.secrets,
  );
  return clip(text, LIMITS.descriptionChars) || undefined;
}

function metadataOf(source: Source): string {
  const { podcast, plan, episode, item, details } = source;
  const { id, title, date, season, number, type, seconds, author } = episode;
  const addresses = podcast.private
    ? {}
    : { guid: item.guid, url: chooseEnclosure(item.enclosures, podcast.prefer).url, website: details.website };
  return json({
    id,
    podcast: plan.title,
    title,
    date,
    season,
    number,
    type,
    seconds,
    author,
    ...addresses,
    description: descriptionOf(source),
  });
}

function sidecarContent(
  { file }: StepOf<'write'>,
  source: Source,
): { url?: string | undefined; text?: string | undefined } {
  const { item, details, podcast } = source;
  if (file === 'metadata') return { text: metadataOf(source) };
  if (file === 'notes')
    return { text: `${hideSecrets(plainText(details.notes ?? '', { links: true }), podcast.secrets)}\n` };
  if (file !== 'chapters') return { url: transcriptFiles(item).get(file) };
  if (item.chaptersUrl) return { url: item.chaptersUrl };
  return {
    text: json({
      version: '1.2.0',
      chapters: details.chapters?.map(({ startMs, title }) => ({ startTime: startMs / 1000, title })),
    }),
  };
}

function filledStep(step: Step, source: Source): Step {
  if (step.op === 'write') return { ...step, ...sidecarContent(step, source) };
  if (step.op !== 'tag') return step;
  const { podcast, item, details, showImage } = source;
  const cover = podcast.embedCover ? (item.image ?? showImage) : undefined;
  return {
    ...step,
    tags: {
      ...step.tags,
      description: descriptionOf(source),
      cover,
      chaptersUrl: item.chaptersUrl,
      chapters: details.chapters,
    },
  };
}

/**
 * Adds the URLs and the text that come from the feed, which is where a private feed has its tokens.
 * A public podcast gets them as it is planned, and a private one only as it is applied.
 */
export function withContent(plan: PodcastPlan, podcast: Podcast, { feed, details }: ParsedFeed): PodcastPlan {
  // Matching as the ledger does finds an episode even if its guid or token has changed since planning.
  const planned = new Map(
    plan.episodes.map((episode) => [episode.id, { ...factsOf(episode), podcast: plan.id, episode: episode.id }]),
  );
  const items = new Map(identify(feed, planned, podcast.secrets).map(({ id, item }) => [id, item]));
  const detailsOf = new Map(feed.items.map((item, index) => [item, details[index]]));
  const episodes = plan.episodes.map((episode) => {
    const item = items.get(episode.id);
    if (!item) return episode;
    const source = { podcast, plan, episode, item, details: detailsOf.get(item) ?? {}, showImage: feed.image };
    const url = episode.steps.some(({ op }) => op === 'download')
      ? chooseEnclosure(item.enclosures, podcast.prefer).url
      : undefined;
    return { ...episode, url, steps: episode.steps.map((step) => filledStep(step, source)) };
  });
  return {
    ...plan,
    episodes,
    steps: plan.steps?.map((step) =>
      step.op === 'write' && step.file === 'cover' ? { ...step, url: feed.image } : step,
    ),
  };
}
